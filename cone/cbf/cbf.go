// Package cbf reads and writes the Conic Benchmark Format, versions 1 to 3.
//
// It takes the linear, quadratic, exponential and power cones and their duals, semidefinite
// variables and constraints, and integer variables.
package cbf

import (
	"io"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/cone/internal/lines"
)

// Problem is the content of a file.
type Problem struct {
	Program *cone.Program
	// Maximize says that the file maximizes, so that its objective is minus the program's.
	Maximize bool
	// Variables is the file's number of variables: those of VAR, then the lower triangle of
	// each matrix of PSDVAR, column by column. They come first in the program,
	// which has more if a power cone is split into three-dimensional ones.
	Variables int
	// Origins has an entry for each row of the program.
	Origins []Origin

	// constraints counts the scalar rows, and the entries of matrices after them.
	constraints, scalarRows int
	scalarVariables         int
	// copies says how the rows of the program are made from those of the file.
	copies []rowCopy
}

// Origin tells which part of the file a row of the program stands for.
type Origin struct {
	// Index is a variable for a cone under VAR, which is a Bound, and otherwise a
	// row of CON. For a cone that is not linear, it is the cone's first one.
	// For a semidefinite cone it is a matrix of PSDVAR, which is a Bound, or of PSDCON.
	Index int
	Bound bool
	// Line is where the file lists the cone.
	Line int
}

// Read reads a file, gzipped or not. One that unpacks to more than maxBytes (0 means
// 1 GiB) is refused. The error for a damaged file gives the line and the cause.
func Read(r io.Reader, maxBytes int64) (*Problem, error) {
	text, err := lines.Read(r, maxBytes)
	if err != nil {
		return nil, err
	}
	p := parser{Scanner: lines.Scanner{Rest: text, Comments: "#"}, size: len(text), seen: map[string]int{}}
	if err := p.parse(); err != nil {
		return nil, err
	}
	return p.build()
}

// Section returns the keyword under which the file lists the cone of a row of the program.
func (p *Problem) Section(row int) string {
	switch from := p.copies[row].from; {
	case !p.Origins[row].Bound && (from < p.scalarRows || from >= p.constraints):
		return "CON"
	case !p.Origins[row].Bound:
		return "PSDCON"
	case from >= p.constraints+p.scalarVariables && from < p.constraints+p.Variables:
		return "PSDVAR"
	}
	return "VAR"
}

// Duals maps the program's dual vector z to the rows Ax + b of CON. Each entry is
// the rate at which the objective improves as that row's b grows. The lower
// triangle of the dual matrix of each constraint of PSDCON follows, column by column.
func (p *Problem) Duals(z []float64) []float64 {
	duals := make([]float64, p.constraints)
	for i, c := range p.copies[:min(len(p.copies), len(z))] {
		if c.from >= p.scalarRows && c.from < p.constraints {
			duals[c.from] = z[i] / c.factor
		} else if c.from < p.constraints {
			duals[c.from] += c.factor * z[i]
		}
	}
	return duals
}
