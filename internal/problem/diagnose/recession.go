package diagnose

import (
	"cmp"
	"slices"
	"sync"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/blocked"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/problem"
	"github.com/cvxgo/cvxgo/solver"
)

// A direction of recession is one in which a point can move for ever and stay feasible at no
// greater cost. Along it a constant row of a cone counts as zero, which leaves a face of the cone
// that is polyhedral: the directions of t ≤ log x are t ≤ 0 ≤ x. If x does grow, then any t is reached
// by going far enough, so the cone can be dropped. What is left may have a ray although the program
// has none. This is facial reduction of the dual (Borwein and Wolkowicz, 1981).

const (
	// mostReductions bounds the rounds of facial reduction. log(log(x)) takes two.
	mostReductions = 4
	// A row grows along a direction if it does so at this share of the fastest rate. The rest wait for the next round.
	growingShare = 1e-3
	// A row is surely positive at a feasible point if it is this large beside 1 and the point.
	positiveShare = 1e-3
)

// SolveProgram solves a cone program that was made from one of the problem's.
type SolveProgram func(name string, p *blocked.Program) *solver.Result

// Epigraph has a linear objective, with squares as cones: their rows are better conditioned than P.
var Epigraph = problem.Variant{Name: "epigraph", Objective: func(c *problem.Compiler, cost canon.Affine) { c.Builder.Minimize(cost) }}

// A signedRow is a slack of the program, or its negative.
type signedRow struct {
	row  int
	sign float64
}

// An opening is a row of a cone whose growth takes away what the cone asks of the other rows, if its partner is positive.
type opening struct {
	signedRow
	cone, partner int
}

// recession is the set of a program's directions of recession.
type recession struct {
	*blocked.Program
	hasTerms []bool // by row
	starts   []int  // the first row of each cone
	// opened has an opening that is known to grow, by cone.
	opened map[int]opening
}

func newRecession(p *blocked.Program) *recession {
	r := &recession{Program: p, hasTerms: make([]bool, len(p.B)), starts: make([]int, len(p.Cones)), opened: map[int]opening{}}
	for _, i := range p.A.Loose.RowIndex {
		r.hasTerms[i] = true
	}
	for k := range p.A.Blocks {
		for _, i := range p.A.Blocks[k].Rows {
			r.hasTerms[i] = true
		}
	}
	for k := 1; k < len(p.Cones); k++ {
		r.starts[k] = r.starts[k-1] + p.Cones[k-1].Dim
	}
	return r
}

func isProduct(c cone.Cone) bool { return c.Kind == cone.Power || c.Kind == cone.RotatedSecondOrder }

// openings yields those of the cones that still stand.
func (r *recession) openings(yield func(opening) bool) {
	for k, c := range r.Cones {
		var found [2]opening
		switch i := r.starts[k]; {
		case c.Kind == cone.Exponential:
			found[0] = opening{signedRow{i + 2, 1}, k, i + 1}
			if !r.hasTerms[i+1] {
				found[1] = opening{signedRow{i, -1}, k, i + 2}
			}
		case isProduct(c):
			found = [2]opening{{signedRow{i, 1}, k, i + 1}, {signedRow{i + 1, 1}, k, i}}
		}
		for _, o := range found {
			if o.sign != 0 && r.hasTerms[o.row] && r.opened[k].sign == 0 && !yield(o) {
				return
			}
		}
	}
}

// faces lists the rows of a program of directions.
type faces struct {
	zero, nonneg, curved []signedRow
	cones                []cone.Cone
}

func span(from, to int) (rows []signedRow) {
	for i := from; i < to; i++ {
		rows = append(rows, signedRow{i, 1})
	}
	return rows
}

// addFace adds what cone k asks of a direction.
func (r *recession) addFace(f *faces, k int) {
	c, i := r.Cones[k], r.starts[k]
	rows := span(i, i+c.Dim)
	switch o, isOpen := r.opened[k]; {
	case isOpen:
		f.nonneg = append(f.nonneg, o.signedRow, signedRow{o.partner, 1})
	case c.Kind == cone.Zero, c.Kind == cone.SecondOrder && !r.hasTerms[i]:
		f.zero = append(f.zero, rows...)
	case c.Kind == cone.Nonnegative:
		f.nonneg = append(f.nonneg, rows...)
	case isProduct(c) && (!r.hasTerms[i] || !r.hasTerms[i+1]), isProduct(c) && !slices.Contains(r.hasTerms[i+2:i+c.Dim], true):
		f.nonneg, f.zero = append(f.nonneg, rows[:2]...), append(f.zero, rows[2:]...)
	case c.Kind == cone.Exponential && (!r.hasTerms[i+1] || !r.hasTerms[i+2]):
		f.nonneg, f.zero = append(f.nonneg, signedRow{i, -1}, rows[2]), append(f.zero, rows[1])
	default:
		f.curved, f.cones = append(f.curved, rows...), append(f.cones, c)
	}
}

// program returns the directions, with an objective that falls as the openings grow, or with the cost if there are none.
// It has the same columns, and a ray if and only if there is such a direction.
func (r *recession) program(openings []opening) *blocked.Program {
	var f faces
	for k := range r.Cones {
		r.addFace(&f, k)
	}
	isConstant := func(s signedRow) bool { return !r.hasTerms[s.row] }
	f.zero, f.nonneg = slices.DeleteFunc(f.zero, isConstant), slices.DeleteFunc(f.nonneg, isConstant)
	entries, count := r.flatness()
	places, weights := make([]signedRow, len(r.B)), make([]float64, len(r.B))
	p := &blocked.Program{Q: r.Q, Cones: []cone.Cone{{Kind: cone.Zero, Dim: count + len(f.zero)}, {Kind: cone.Nonnegative, Dim: len(f.nonneg)}}}
	for _, s := range slices.Concat(f.zero, f.nonneg) {
		places[s.row], count = signedRow{count, s.sign}, count+1
	}
	if openings != nil { // The cost must not rise.
		for j, q := range r.Q {
			entries = append(entries, cone.Entry{Row: count, Col: j, Value: q})
		}
		p.Q, p.Cones[1].Dim, count = make([]float64, len(r.Q)), p.Cones[1].Dim+1, count+1
	}
	for _, s := range f.curved {
		places[s.row], count = signedRow{count, s.sign}, count+1
	}
	for _, o := range openings {
		weights[o.row] = o.sign
	}
	for j := range r.Q {
		for i, value := range r.A.Column(j) {
			if entries = append(entries, cone.Entry{Row: places[i].row, Col: j, Value: places[i].sign * value}); weights[i] != 0 {
				p.Q[j] += weights[i] * value
			}
		}
	}
	// Constants change no ray. Without them the feasible set might be the origin alone, which a solver is slow to accept.
	p.B = slices.Concat(make([]float64, p.Cones[0].Dim), slices.Repeat([]float64{1}, p.Cones[1].Dim), make([]float64, len(f.curved)))
	p.Cones = append(p.Cones, f.cones...)
	p.A.Loose, _ = cone.NewMatrix(count, len(r.Q), slices.DeleteFunc(entries, func(e cone.Entry) bool { return e.Value == 0 })) // all are in range
	return p
}

// flatness returns the rows of P·d = 0.
func (r *recession) flatness() (entries []cone.Entry, rows int) {
	for j := range r.P.Cols {
		index, values := r.P.Column(j)
		for k, i := range index {
			if entries = append(entries, cone.Entry{Row: i, Col: j, Value: values[k]}); i != j {
				entries = append(entries, cone.Entry{Row: j, Col: i, Value: values[k]})
			}
		}
	}
	return entries, r.P.Cols
}

// open records the openings that grow along a direction.
func (r *recession) open(openings []opening, direction []float64) {
	rates, fastest := make([]float64, len(r.B)), 0.0
	for j, d := range direction {
		for i, value := range r.A.Column(j) {
			rates[i] -= value * d
		}
	}
	for _, o := range openings {
		fastest = max(fastest, o.sign*rates[o.row])
	}
	for _, o := range openings {
		if o.sign*rates[o.row] >= growingShare*fastest && r.opened[o.cone].sign == 0 {
			r.opened[o.cone] = o
		}
	}
}

// Growth looks for a way in which the cost of a feasible [Epigraph] program falls without end. That is a ray, or
// else a few directions, each to be followed much faster than the next. It returns the first, or nil if it finds none.
func Growth(p *blocked.Program, solve SolveProgram) (first *solver.Result) {
	r := newRecession(p)
	interior := sync.OnceValue(func() *solver.Result { return solve("interior point", r.interiorProgram()) })
	isClosed := func(o opening) bool {
		switch isExponential := r.Cones[o.cone].Kind == cone.Exponential; {
		case isExponential && o.sign < 0 && r.hasTerms[o.partner]: // It is at least an exponential.
			return false
		case !r.hasTerms[o.partner]:
			return !(r.B[o.partner] > 0)
		}
		inside := interior()
		return inside.Status != solver.Optimal || !(inside.S[o.partner] > positiveShare*max(1, num.MaxAbs(inside.X)))
	}
	for range mostReductions {
		openings := slices.DeleteFunc(slices.Collect(r.openings), isClosed)
		if len(openings) == 0 {
			break
		}
		direction := solve("facial reduction", r.program(openings))
		if direction.Status != solver.Unbounded {
			break
		}
		r.open(openings, direction.X)
		if first = cmp.Or(first, direction); solve("recession", r.program(nil)).Status == solver.Unbounded {
			return cmp.Or(plainRay(p, solve), first)
		}
	}
	if first != nil {
		return nil
	}
	return plainRay(p, solve)
}

// plainRay returns a ray along which the cost falls at a steady rate, or nil. Faces that are
// polyhedral show it where the program's own cones hide it from the solver.
func plainRay(p *blocked.Program, solve SolveProgram) *solver.Result {
	if ray := solve("recession", newRecession(p).program(nil)); ray.Status == solver.Unbounded {
		return ray
	}
	return nil
}
