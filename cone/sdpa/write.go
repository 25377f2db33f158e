package sdpa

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

// place is an entry of a block's upper triangle, counted from 0, that holds a row of the program times a factor.
type place struct {
	block, i, j int
	factor      float64
}

type document struct {
	sizes  []int
	costs  []float64
	places [][]place // by row
	// matrices has the rows and coefficients of s = Σ xⱼ·Fⱼ − F₀, with F₀ first.
	matrices [][]cone.Entry
}

// Write writes a program without exponential and power cones. The file always minimizes. The
// variables keep their order, and one more follows for a quadratic objective or a constant. An equality
// becomes two inequalities, and a second-order cone an arrow-shaped matrix.
func Write(w io.Writer, program *cone.Program) error {
	if err := program.Validate(); err != nil {
		return err
	}
	const bytesPerEntry = 96
	if err := memory.Check("writing the file", bytesPerEntry*int64(len(program.A.Values)+len(program.B)+len(program.Q))); err != nil {
		return err
	}
	d := &document{costs: slices.Clone(program.Q), matrices: make([][]cone.Entry, 1+len(program.Q))}
	for _, c := range program.Cones {
		if err := d.addCone(c, program.B[len(d.places):][:c.Dim]); err != nil {
			return err
		}
	}
	for i, b := range program.B {
		d.add(0, i, -b)
	}
	for j := range program.Q {
		rows, values := program.A.Column(j)
		for k, i := range rows {
			d.add(j+1, i, -values[k])
		}
	}
	if err := d.addObjective(program); err != nil {
		return err
	}
	return d.write(w, program.Integer)
}

func (d *document) add(matrix, row int, value float64) {
	if value != 0 && d.places[row] != nil {
		d.matrices[matrix] = append(d.matrices[matrix], cone.Entry{Row: row, Value: value})
	}
}

// diagonalPlace extends the last block if that is diagonal.
func (d *document) diagonalPlace(factor float64) place {
	if len(d.sizes) == 0 || d.sizes[len(d.sizes)-1] > 0 {
		d.sizes = append(d.sizes, 0)
	}
	block := len(d.sizes) - 1
	i := -d.sizes[block]
	d.sizes[block]--
	return place{block, i, i, factor}
}

func (d *document) addCone(c cone.Cone, b []float64) error {
	switch c.Kind {
	case cone.Zero, cone.Nonnegative:
		for _, constant := range b {
			var places []place
			if !math.IsInf(constant, 1) {
				places = append(places, d.diagonalPlace(1))
			}
			if c.Kind == cone.Zero {
				places = append(places, d.diagonalPlace(-1))
			}
			d.places = append(d.places, places)
		}
	case cone.SecondOrder, cone.RotatedSecondOrder:
		d.addArrow(c)
	case cone.Semidefinite:
		n, _ := svec.Order(c.Dim)
		for k := range c.Dim {
			i, j := svec.Entry(n, k)
			d.places = append(d.places, []place{{len(d.sizes), j, i, 1 / svec.Weight(i, j)}})
		}
		d.sizes = append(d.sizes, n)
	case cone.Exponential, cone.Power:
		return fmt.Errorf("the SDPA format holds linear, second-order and semidefinite cones, but the problem has %v cones; CBF holds those", c.Kind)
	}
	return nil
}

// addArrow adds [s₀ uᵀ; u s₀·I] ⪰ 0 for s₀ ≥ ‖u‖, or [2·s₀ uᵀ; u s₁·I] ⪰ 0 for 2·s₀·s₁ ≥ ‖u‖².
func (d *document) addArrow(c cone.Cone) {
	block, heads := len(d.sizes), [][]place{{{len(d.sizes), 0, 0, 1}}}
	if c.Kind == cone.RotatedSecondOrder {
		heads[0][0].factor, heads = 2, append(heads, nil)
	}
	last, n := len(heads)-1, max(c.Dim-len(heads)+1, len(heads))
	for i := 1; i < n; i++ {
		heads[last] = append(heads[last], place{block, i, i, 1})
	}
	d.sizes, d.places = append(d.sizes, n), append(d.places, heads...)
	for i := range c.Dim - len(heads) {
		d.places = append(d.places, []place{{block, 0, i + 1, 1}})
	}
}

// addObjective adds a variable t with 2·(t − offset)·1 ≥ ‖Rx‖², where RᵀR = P. The format
// needs a variable and a block, so a program without either gets t too.
func (d *document) addObjective(program *cone.Program) error {
	if _, found := psd.NegativeCurvature(&program.P); found {
		return errors.New("sdpa: matrix P is not positive semidefinite")
	}
	var root []cone.Entry
	rank, first := 0, len(d.places)
	if err := phase.Run(context.Background(), "factoring P", func(within *phase.Phase) { root, rank = quadratic.Root(&program.P, within) }); err != nil {
		return err
	}
	switch {
	case rank > 0:
		d.addArrow(cone.Cone{Kind: cone.RotatedSecondOrder, Dim: rank + 2})
		d.add(0, first+1, -1)
		for _, e := range root {
			d.add(e.Col+1, first+2+e.Row, e.Value)
		}
	case program.Offset != 0 || !slices.ContainsFunc(d.matrices[1:], func(m []cone.Entry) bool { return m != nil }):
		d.places = append(d.places, []place{d.diagonalPlace(1)})
	default:
		return nil
	}
	d.costs, d.matrices = append(d.costs, 1), append(d.matrices, []cone.Entry{{Row: first, Value: 1}})
	d.add(0, first, program.Offset)
	return nil
}

func (d *document) write(to io.Writer, integer []int) error {
	w := bufio.NewWriter(to) // it keeps the first error for Flush
	fmt.Fprintf(w, "%d\n%d\n", len(d.costs), len(d.sizes))
	writeList(w, d.sizes)
	writeList(w, d.costs)
	var line []byte
	for matrix, entries := range d.matrices {
		for _, e := range entries {
			for _, p := range d.places[e.Row] {
				value := e.Value * p.factor
				if p.factor == 1/svec.Weight(0, 1) {
					value = lines.Unweighted(e.Value)
				}
				line = line[:0]
				for _, index := range [...]int{matrix, p.block + 1, p.i + 1, p.j + 1} {
					line = append(strconv.AppendInt(line, int64(index), 10), ' ')
				}
				line = append(strconv.AppendFloat(line, value, 'g', -1, 64), '\n')
				_, _ = w.Write(line)
			}
		}
	}
	if len(integer) > 0 {
		fmt.Fprintln(w, "*INTEGER")
	}
	for _, j := range integer {
		fmt.Fprintf(w, "*%d\n", j+1)
	}
	return w.Flush()
}

func writeList[T int | float64](w *bufio.Writer, list []T) {
	for k, v := range list {
		if k > 0 {
			_ = w.WriteByte(' ')
		}
		fmt.Fprint(w, v)
	}
	_ = w.WriteByte('\n')
}
