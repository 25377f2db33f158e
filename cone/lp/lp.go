// Package lp reads and writes the LP format of CPLEX, Gurobi, HiGHS and GLPK, for linear
// constraints and a linear or quadratic objective.
//
// A variable has the bounds 0 and +∞ unless the file gives others, and a limit of 1e20 or
// more in size is infinite. Generals and Binaries list the integer variables. Semi-continuous
// variables, special ordered sets, other constraints and an objective that is clearly not convex are refused.
package lp

import (
	"io"
	"strings"

	"github.com/cvxgo/cvxgo/cone/internal/linear"
	"github.com/cvxgo/cvxgo/cone/mps"
	"github.com/cvxgo/cvxgo/internal/memory"
	"github.com/cvxgo/cvxgo/internal/textfile"
)

// Problem is the content of a file. Its variables are in the order in which the file first names them.
type Problem = mps.Problem

const reading = "reading the file"

// Read reads a file, gzipped or not. One that unpacks to more than maxBytes (0 means
// 1 GiB) is refused. The error for a damaged file gives the line and the cause.
func Read(r io.Reader, maxBytes int64) (*Problem, error) {
	text, err := textfile.ReadText(r, maxBytes)
	if err != nil {
		return nil, err
	}
	// Nearly every term has a sign, and nearly every row an equals sign.
	const bytesPerTerm, bytesPerRow = 80, 200
	terms, rows := strings.Count(text, "+")+strings.Count(text, "-"), strings.Count(text, "=")
	if err := memory.Check(reading, bytesPerTerm*int64(terms)+bytesPerRow*int64(rows)); err != nil {
		return nil, err
	}
	p := parser{scanner: scanner{text: text, line: 1}}
	if err := p.parse(); err != nil {
		return nil, err
	}
	problem, err := linear.Build[mps.Origin](&p.Model)
	return (*Problem)(problem), err
}
