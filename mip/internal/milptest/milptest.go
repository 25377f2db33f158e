// Package milptest makes small mixed-integer linear programs, and solves them by enumeration.
package milptest

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

// Random returns a problem with a few bounded integer columns, and rows of the
// kinds that models have: knapsacks, cliques, variable bounds and equations. Most
// are feasible. With scaled set, rows and continuous columns are in various units.
func Random(r *rand.Rand, scaled bool) (p *simplex.Problem, integer []bool) {
	inf, whole := math.Inf(1), 2+r.IntN(6)
	n := whole + r.IntN(2)*r.IntN(7)
	p, integer = &simplex.Problem{}, make([]bool, n)
	x := make([]float64, n)
	for j := range n {
		lower, upper := 0.0, 1.0
		if integer[j] = j < whole; !integer[j] || j < 2 && r.IntN(2) == 0 {
			lower = float64(r.IntN(2) * (r.IntN(5) - 3))
			upper = lower + float64(1+r.IntN(4))
		}
		x[j] = lower + float64(r.IntN(int(upper-lower)+1))
		if !integer[j] && r.IntN(3) == 0 {
			upper = inf
		}
		if !integer[j] && r.IntN(8) == 0 {
			lower = -inf
		}
		p.Cost, p.Lower, p.Upper = append(p.Cost, float64(r.IntN(11)-5)), append(p.Lower, lower), append(p.Upper, upper)
	}
	for range 1 + r.IntN(8) {
		p.Rows = append(p.Rows, randomRow(r, x, whole))
	}
	if j := r.IntN(n - 1); r.IntN(4) == 0 {
		copyColumn(p, j, j+1)
	}
	if scaled {
		rescale(r, p, integer)
	}
	return p, integer
}

func randomRow(r *rand.Rand, x []float64, whole int) simplex.Row {
	var row simplex.Row
	switch n, kind := len(x), r.IntN(5); {
	case kind == 0 && n > whole:
		row.Index, row.Value = []int{whole + r.IntN(n-whole), r.IntN(whole)}, []float64{1, -float64(1 + r.IntN(30))}
	case kind <= 2:
		row.Index = r.Perm(whole)[:2+r.IntN(whole-1)]
		for range row.Index {
			row.Value = append(row.Value, float64(1+(kind&1)*r.IntN(12)))
		}
	default:
		row.Index = r.Perm(n)[:1+r.IntN(min(n, 5))]
		for range row.Index {
			row.Value = append(row.Value, float64(r.IntN(13)-6))
		}
	}
	at := Activity(row, x)
	if r.IntN(30) == 0 {
		at--
	}
	row.Lower, row.Upper = math.Inf(-1), at+float64(r.IntN(4))/2
	switch r.IntN(8) {
	case 0:
		row.Lower, row.Upper = at, at
	case 1:
		row.Lower = at - float64(r.IntN(4))
	case 2, 3:
		row.Lower, row.Upper = at-float64(r.IntN(4))/2, math.Inf(1)
	}
	return row
}

// copyColumn gives one column the coefficients of another, in the rows that have both.
func copyColumn(p *simplex.Problem, from, to int) {
	for _, row := range p.Rows {
		if a, b := slices.Index(row.Index, from), slices.Index(row.Index, to); a >= 0 && b >= 0 {
			row.Value[b] = row.Value[a]
		}
	}
}

func rescale(r *rand.Rand, p *simplex.Problem, integer []bool) {
	units := make([]float64, len(integer))
	for j := range units {
		if units[j] = 1; !integer[j] {
			units[j] = math.Pow(10, 6*r.Float64()-3)
		}
		p.Cost[j], p.Lower[j], p.Upper[j] = p.Cost[j]/units[j], p.Lower[j]*units[j], p.Upper[j]*units[j]
	}
	for i := range p.Rows {
		row, scale := &p.Rows[i], math.Pow(10, 12*r.Float64()-6)
		row.Lower, row.Upper = row.Lower*scale, row.Upper*scale
		for k, j := range row.Index {
			row.Value[k] *= scale / units[j]
		}
	}
}

// Activity returns the value of a row at x.
func Activity(r simplex.Row, x []float64) (sum float64) {
	for k, j := range r.Index {
		sum += r.Value[k] * x[j]
	}
	return sum
}

// Minimum returns the optimal value, which is infinite if there is no optimum, and a
// point that has it. It branches on every integer column in turn, which must be bounded.
func Minimum(p *simplex.Problem, integer []bool) (value float64, x []float64) {
	s := simplex.New(p)
	value = math.Inf(1)
	var visit func(j int)
	visit = func(j int) {
		status := s.Solve(context.Background(), simplex.Limits{})
		if status == simplex.Failed {
			value = math.NaN()
		}
		if !(s.Objective() < value) {
			return
		}
		for j < len(integer) && !integer[j] {
			j++
		}
		if j == len(integer) {
			value, x = s.Objective(), append(x[:0], s.X()...)
			return
		}
		for v := math.Ceil(p.Lower[j]); v <= p.Upper[j]; v++ {
			s.SetBounds(j, v, v)
			visit(j + 1)
		}
		s.SetBounds(j, p.Lower[j], p.Upper[j])
	}
	visit(0)
	return value, x
}
