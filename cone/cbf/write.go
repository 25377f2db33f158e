package cbf

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/cone/internal/lines"
	"github.com/cvxgo/cvxgo/cone/internal/quadratic"
	"github.com/cvxgo/cvxgo/internal/memory"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/internal/psd"
	"github.com/cvxgo/cvxgo/internal/svec"
)

// document is a program in the terms of the format: free variables, and rows Ax + b in cones.
type document struct {
	version         int
	cones           []string
	alphas          []float64
	rows, variables int
	integer         []int
	objective, a, b []cone.Entry
	// orders has those of the matrices of PSDCON, and h and d the lines of HCOORD and DCOORD.
	orders []int
	h, d   []matrixEntry
}

// matrixEntry has no variable in DCOORD.
type matrixEntry struct {
	matrix, variable, place int
	value                   float64
}

// Write writes a program. With maximize, the file maximizes minus the program's
// objective. The variables keep their order. The format has no quadratic objective,
// so ½·xᵀPx becomes one more variable t with 2·t·1 ≥ ‖Rx‖², where RᵀR = P.
func Write(w io.Writer, program *cone.Program, maximize bool) error {
	if err := program.Validate(); err != nil {
		return err
	}
	const bytesPerEntry = 64
	if err := memory.Check("writing the file", bytesPerEntry*int64(len(program.A.Values)+len(program.B)+len(program.Q))); err != nil {
		return err
	}
	d := &document{version: 1, variables: len(program.Q), integer: program.Integer}
	for j, v := range program.Q {
		d.objective = appendNonzero(d.objective, 0, j, v)
	}
	d.addRows(program)
	if err := d.addQuadratic(&program.P); err != nil {
		return err
	}
	sense, sign := "MIN", 1.0
	if maximize {
		sense, sign = "MAX", -1
	}
	for k := range d.objective {
		d.objective[k].Value *= sign
	}
	return d.write(w, sense, sign*program.Offset)
}

func appendNonzero(entries []cone.Entry, row, col int, value float64) []cone.Entry {
	if value == 0 {
		return entries
	}
	return append(entries, cone.Entry{Row: row, Col: col, Value: value})
}

func (d *document) addRows(program *cone.Program) {
	rowOf := slices.Repeat([]int{-1}, len(program.B))
	lists := map[float64]int{}
	first, matrixRows := 0, map[int]int{} // the first row of each matrix
	matrixOf := slices.Repeat([]int{-1}, len(program.B))
	for _, c := range program.Cones {
		if c.Kind == cone.Semidefinite {
			n, _ := svec.Order(c.Dim)
			for i := range c.Dim {
				matrixOf[first+i] = len(d.orders)
			}
			matrixRows[len(d.orders)], d.orders, first = first, append(d.orders, n), first+c.Dim
			continue
		}
		start := d.rows
		for i := first; i < first+c.Dim; i++ {
			if !math.IsInf(program.B[i], 1) {
				rowOf[i] = d.rows
				d.rows++
			}
		}
		if c.Kind == cone.Exponential {
			slices.Reverse(rowOf[first : first+c.Dim])
		}
		if first += c.Dim; d.rows > start {
			d.cones = append(d.cones, d.coneName(c, lists)+" "+strconv.Itoa(d.rows-start))
		}
	}
	for j := range program.A.Cols {
		rows, values := program.A.Column(j)
		for k, i := range rows {
			if rowOf[i] >= 0 {
				d.a = appendNonzero(d.a, rowOf[i], j, -values[k])
			} else if m := matrixOf[i]; m >= 0 && values[k] != 0 {
				d.h = append(d.h, matrixEntry{m, j, i - matrixRows[m], -values[k]})
			}
		}
	}
	for i, v := range program.B {
		if rowOf[i] >= 0 {
			d.b = appendNonzero(d.b, rowOf[i], 0, v)
		} else if m := matrixOf[i]; m >= 0 && v != 0 {
			d.d = append(d.d, matrixEntry{m, -1, i - matrixRows[m], v})
		}
	}
}

// coneName also raises the version to the first that has the cone.
func (d *document) coneName(c cone.Cone, lists map[float64]int) string {
	switch c.Kind {
	case cone.Zero:
		return "L="
	case cone.Nonnegative:
		return "L+"
	case cone.SecondOrder:
		return "Q"
	case cone.RotatedSecondOrder:
		return "QR"
	case cone.Exponential:
		d.version = max(d.version, 2)
		return "EXP"
	case cone.Semidefinite: // it stands under PSDCON
	case cone.Power:
		d.version = 3
		if _, ok := lists[c.Alpha]; !ok {
			lists[c.Alpha], d.alphas = len(d.alphas), append(d.alphas, c.Alpha)
		}
	}
	return fmt.Sprintf("@%d:POW", lists[c.Alpha])
}

func (d *document) addQuadratic(p *cone.Matrix) error {
	if _, found := psd.NegativeCurvature(p); found {
		return errors.New("cbf: matrix P is not positive semidefinite")
	}
	var root []cone.Entry
	rank := 0
	err := phase.Run(context.Background(), "factoring P", func(within *phase.Phase) {
		root, rank = quadratic.Root(p, within)
		d.a = phase.Grow(within, d.a, 1+len(root))
	})
	if err != nil || rank == 0 {
		return err
	}
	t := d.variables
	d.objective = appendNonzero(d.objective, 0, t, 1)
	d.a, d.b = appendNonzero(d.a, d.rows, t, 1), appendNonzero(d.b, d.rows+1, 0, 1)
	for _, e := range root {
		d.a = appendNonzero(d.a, d.rows+2+e.Row, e.Col, e.Value)
	}
	d.cones = append(d.cones, "QR "+strconv.Itoa(rank+2))
	d.variables, d.rows = t+1, d.rows+rank+2
	return nil
}

func (d *document) write(to io.Writer, sense string, offset float64) error {
	w := bufio.NewWriter(to) // it keeps the first error for Flush
	fmt.Fprintf(w, "VER\n%d\n", d.version)
	if len(d.alphas) > 0 {
		fmt.Fprintf(w, "\nPOWCONES\n%d %d\n", len(d.alphas), 2*len(d.alphas))
		for _, alpha := range d.alphas {
			fmt.Fprintf(w, "2\n%v\n%v\n", alpha, 1-alpha)
		}
	}
	fmt.Fprintf(w, "\nOBJSENSE\n%s\n\nVAR\n%d %d\n", sense, d.variables, min(d.variables, 1))
	if d.variables > 0 {
		fmt.Fprintf(w, "F %d\n", d.variables)
	}
	if len(d.integer) > 0 {
		fmt.Fprintf(w, "\nINT\n%d\n", len(d.integer))
		for _, j := range d.integer {
			fmt.Fprintln(w, j)
		}
	}
	if len(d.orders) > 0 {
		fmt.Fprintf(w, "\nPSDCON\n%d\n", len(d.orders))
		for _, n := range d.orders {
			fmt.Fprintln(w, n)
		}
	}
	if d.rows > 0 {
		fmt.Fprintf(w, "\nCON\n%d %d\n", d.rows, len(d.cones))
		for _, c := range d.cones {
			fmt.Fprintln(w, c)
		}
	}
	writeEntries(w, "OBJACOORD", d.objective, false, true)
	if offset != 0 {
		fmt.Fprintf(w, "\nOBJBCOORD\n%v\n", offset)
	}
	writeEntries(w, "ACOORD", d.a, true, true)
	writeEntries(w, "BCOORD", d.b, true, false)
	d.writeMatrixEntries(w, "HCOORD", d.h)
	d.writeMatrixEntries(w, "DCOORD", d.d)
	return w.Flush()
}

func (d *document) writeMatrixEntries(w *bufio.Writer, keyword string, entries []matrixEntry) {
	if len(entries) > 0 {
		fmt.Fprintf(w, "\n%s\n%d\n", keyword, len(entries))
	}
	for _, e := range entries {
		i, j := svec.Entry(d.orders[e.matrix], e.place)
		if i != j {
			e.value = lines.Unweighted(e.value)
		}
		if e.variable < 0 {
			fmt.Fprintln(w, e.matrix, i, j, e.value)
		} else {
			fmt.Fprintln(w, e.matrix, e.variable, i, j, e.value)
		}
	}
}

func writeEntries(w *bufio.Writer, keyword string, entries []cone.Entry, hasRow, hasColumn bool) {
	if len(entries) == 0 {
		return
	}
	fmt.Fprintf(w, "\n%s\n%d\n", keyword, len(entries))
	var line []byte
	for _, e := range entries {
		line = line[:0]
		if hasRow {
			line = append(strconv.AppendInt(line, int64(e.Row), 10), ' ')
		}
		if hasColumn {
			line = append(strconv.AppendInt(line, int64(e.Col), 10), ' ')
		}
		line = append(strconv.AppendFloat(line, e.Value, 'g', -1, 64), '\n')
		_, _ = w.Write(line)
	}
}
