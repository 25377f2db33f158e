// Package substitute restates a cone program in other variables, where the given ones
// make its sums cancel: about a new origin, or with nearly dependent columns or rows
// made orthogonal. The new data are worked out in extended precision, so each entry is
// as accurate as if the program had been written that way.
package substitute

import (
	"maps"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/num"
)

// Combination is a line, which is a column or a row, plus multiples of others.
type Combination struct {
	Lead    int
	Others  []int
	Weights []float64
	// Gain is the size of the terms over that of their sum. It magnifies their rounding errors.
	Gain float64
}

// Basis is a unit triangular matrix T, by those of its columns that differ from the
// identity's. No combination uses the lead of a later one.
type Basis []Combination

// Lines returns the lines that the basis combines, in ascending order.
func (t Basis) Lines() (lines []int) {
	for _, c := range t {
		lines = append(append(lines, c.Lead), c.Others...)
	}
	slices.Sort(lines)
	return slices.Compact(lines)
}

// Multiply sets y to T·y. Each entry makes up for the rounding of those before it, as in
// Babai's nearest-plane rounding. Otherwise an error in the last bit of a lead would be
// multiplied by its long line rather than by the short combination.
func (t Basis) Multiply(y []float64) {
	x := extend(y)
	for _, c := range slices.Backward(t) {
		amount := num.Extended{High: y[c.Lead]}
		amount.Add(x[c.Lead].Rounded())
		amount.AddMultiple(-1, x[c.Lead])
		for k, i := range c.Others {
			x[i].AddMultiple(c.Weights[k], amount)
		}
	}
	copy(y, round(x))
}

// Solve returns T⁻¹·x.
func (t Basis) Solve(x []float64) []float64 {
	y := extend(x)
	for _, c := range slices.Backward(t) {
		for k, i := range c.Others {
			y[i].AddMultiple(-c.Weights[k], y[c.Lead])
		}
	}
	return round(y)
}

// Columns returns the program in the variables y, where x = T·y.
func Columns(p *cone.Program, t Basis) *cone.Program {
	changed := *p
	changed.Q, changed.A = t.combineEntries(p.Q), t.combineColumns(&p.A)
	if len(p.P.Values) > 0 {
		changed.P = t.congruence(&p.P)
	}
	return &changed
}

// Rows returns the program with its rows multiplied by Tᵀ, which adds only equalities, so that z = T·w for the new
// duals w. The rounding of those could contradict a redundant row, so such a row is emptied
// if its constant agrees with the others', and so are the rows that repeat another.
func Rows(p *cone.Program, t, redundant Basis, repeated []int) *cone.Program {
	const agreement = 1e-13
	changed, transposed := *p, transpose(&p.A)
	transposed = t.combineColumns(&transposed)
	changed.B = t.combineEntries(p.B)
	left := redundant.combineEntries(p.B)
	for _, c := range redundant {
		terms := math.Abs(p.B[c.Lead])
		for k, i := range c.Others {
			terms += math.Abs(c.Weights[k] * p.B[i])
		}
		if math.Abs(left[c.Lead]) <= agreement*terms {
			repeated = append(repeated, c.Lead)
		}
	}
	for _, i := range repeated {
		_, values := transposed.Column(i)
		clear(values)
		changed.B[i] = 0
	}
	changed.A = transpose(&transposed)
	return &changed
}

// combineEntries returns Tᵀ·v.
func (t Basis) combineEntries(v []float64) []float64 {
	combined := slices.Clone(v)
	for _, c := range t {
		combined[c.Lead] = c.dot(func(i int) num.Extended { return num.Extended{High: v[i]} })
	}
	return combined
}

func (c Combination) dot(entry func(line int) num.Extended) float64 {
	sum := entry(c.Lead)
	for k, i := range c.Others {
		sum.AddMultiple(c.Weights[k], entry(i))
	}
	return sum.Rounded()
}

// combineColumns returns A·T.
func (t Basis) combineColumns(a *cone.Matrix) cone.Matrix {
	byLead := t.byLead()
	product := cone.Matrix{Rows: a.Rows, Cols: a.Cols, ColStart: make([]int, 1, a.Cols+1)}
	for j := range a.Cols {
		rows, values := a.Column(j)
		if c, ok := byLead[j]; ok {
			rows, values = nonzeros(round(c.of(a)))
		}
		product.RowIndex, product.Values = append(product.RowIndex, rows...), append(product.Values, values...)
		product.ColStart = append(product.ColStart, len(product.Values))
	}
	return product
}

func (t Basis) byLead() map[int]Combination {
	byLead := make(map[int]Combination, len(t))
	for _, c := range t {
		byLead[c.Lead] = c
	}
	return byLead
}

// of returns the combination of the columns of a.
func (c Combination) of(a *cone.Matrix) []num.Extended {
	sums := make([]num.Extended, a.Rows)
	add := func(j int, weight float64) {
		rows, values := a.Column(j)
		for k, i := range rows {
			sums[i].AddProduct(weight, values[k])
		}
	}
	add(c.Lead, 1)
	for k, j := range c.Others {
		add(j, c.Weights[k])
	}
	return sums
}

// congruence returns Tᵀ·P·T, both by their upper triangles.
func (t Basis) congruence(p *cone.Matrix) cone.Matrix {
	byLead := t.byLead()
	entries := slices.DeleteFunc(entriesOf(p), func(e cone.Entry) bool {
		_, inRow := byLead[e.Row]
		_, inColumn := byLead[e.Col]
		return inRow || inColumn
	})
	for _, c := range t {
		v := make([]float64, p.Cols)
		v[c.Lead] = 1
		for k, j := range c.Others {
			v[j] = c.Weights[k]
		}
		pv := symmetricProduct(p, v)
		for i, sum := range pv {
			value := sum.Rounded()
			if other, ok := byLead[i]; ok && i > c.Lead {
				continue
			} else if ok {
				value = other.dot(func(j int) num.Extended { return pv[j] })
			}
			if value != 0 {
				entries = append(entries, cone.Entry{Row: min(i, c.Lead), Col: max(i, c.Lead), Value: value})
			}
		}
	}
	changed, _ := cone.NewMatrix(p.Rows, p.Cols, entries) // all lie within P
	return changed
}

func nonzeros(v []float64) (index []int, values []float64) {
	for i, value := range v {
		if value != 0 {
			index, values = append(index, i), append(values, value)
		}
	}
	return index, values
}

func entriesOf(a *cone.Matrix) []cone.Entry {
	entries := make([]cone.Entry, 0, len(a.Values))
	for j := range a.Cols {
		rows, values := a.Column(j)
		for k, i := range rows {
			entries = append(entries, cone.Entry{Row: i, Col: j, Value: values[k]})
		}
	}
	return entries
}

func transpose(a *cone.Matrix) cone.Matrix {
	entries := entriesOf(a)
	for k, e := range entries {
		entries[k].Row, entries[k].Col = e.Col, e.Row
	}
	transposed, _ := cone.NewMatrix(a.Cols, a.Rows, entries) // all lie within Aᵀ
	return transposed
}

// Gains returns the earlier gains of lines, with those of its leads in their place.
func (t Basis) Gains(earlier map[int]float64) map[int]float64 {
	gains := make(map[int]float64, len(earlier)+len(t))
	maps.Copy(gains, earlier)
	for _, c := range t {
		gains[c.Lead] = c.Gain
	}
	return gains
}
