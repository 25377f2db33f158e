// Package descent bounds a convex quadratic program with a dense matrix and few rows, which an
// outer approximation serves badly: every node would move hundreds of tangents.
//
// It is block coordinate descent on an augmented Lagrangian, where a block is a column together with
// the binary that switches it off (compare Hazimeh, Mazumder and Saab, 2022). The bound is that of
// Lagrangian duality, which holds at any point and any multipliers, so slow convergence cannot make it wrong.
package descent

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

const (
	// activeSweeps over the blocks that are moving follow each sweep over all.
	activeSweeps = 4
	// A solve has converged when its errors are within gapShare of the distance from
	// its bound to the cutoff, or without a cutoff within sizeShare of the objective's terms.
	gapShare, sizeShare = 0.05, 1e-5
)

var inf = math.Inf(1)

// Problem is to minimize ½xᵀRx + Costᵀx + Offset + Σ ½·Diagonal[j]·x[j]²/x[Switch[j]] within rows and bounds.
type Problem struct {
	// Problem has the bounds of a switched column while it is on. They shrink to 0 in proportion with its switch.
	simplex.Problem
	Offset   float64
	Diagonal []float64
	// Switch is a binary column, or -1 for the constant 1. No two columns share one, and none is in R.
	Switch []int
	// R is semidefinite, and given row by row for the Coupled columns.
	R       []float64
	Coupled []int
}

// Solver keeps a point and multipliers from one solve to the next.
type Solver struct {
	*Problem
	// Work counts operations, in about the units of the simplex method's.
	Work int64
	// X is the point.
	X []float64

	lower, upper []float64
	blocks       []block
	active       []*block
	// entries are those of each column in the rows.
	entries [][]entry
	rows    []row
	// gradient is Rx.
	gradient []float64
}

type entry struct {
	row   int
	value float64
	// weight is the square of the value, doubled if the other column of the block is in the row too.
	weight float64
}

// New returns a solver at the origin.
func New(p *Problem) *Solver {
	n := len(p.Cost)
	s := &Solver{
		Problem: p, X: make([]float64, n), lower: slices.Clone(p.Lower), upper: slices.Clone(p.Upper),
		entries: make([][]entry, n), rows: make([]row, len(p.Rows)), gradient: make([]float64, len(p.Coupled)),
	}
	partner, place := make([]int, n), make([]int, n)
	for j := range n {
		partner[j], place[j] = p.Switch[j], -1
	}
	for j, z := range p.Switch {
		if z >= 0 {
			partner[z] = j
		}
	}
	for k, j := range p.Coupled {
		place[j] = k
	}
	lastRow := make([]int, n)
	for i, r := range p.Rows {
		s.rows[i] = row{lower: r.Lower, upper: r.Upper, penalty: 1 / max(floats.Dot(r.Value, r.Value), 1)}
		for _, j := range r.Index {
			lastRow[j] = i + 1
		}
		for k, j := range r.Index {
			e := entry{i, r.Value[k], r.Value[k] * r.Value[k]}
			if partner[j] >= 0 && lastRow[partner[j]] == i+1 {
				e.weight *= 2
			}
			s.entries[j] = append(s.entries[j], e)
		}
	}
	for j, z := range p.Switch {
		if z >= 0 || partner[j] < 0 {
			s.blocks = append(s.blocks, block{x: j, z: z, place: place[j]})
		}
	}
	return s
}

// State is a point and multipliers to start from.
type State struct {
	columns []int32
	values  []float32
	// rows has a multiplier and a penalty for each.
	rows [][2]float32
}

// Save returns the present state, roughly.
func (s *Solver) Save() *State {
	count := floats.Count(func(x float64) bool { return x != 0 }, s.X)
	state := &State{make([]int32, 0, count), make([]float32, 0, count), make([][2]float32, len(s.rows))}
	for j, x := range s.X {
		if x != 0 {
			state.columns, state.values = append(state.columns, int32(j)), append(state.values, float32(x))
		}
	}
	for i, r := range s.rows {
		state.rows[i] = [2]float32{float32(r.multiplier), float32(r.penalty)}
	}
	return state
}

// Restore makes the next solve start from a state.
func (s *Solver) Restore(state *State) {
	clear(s.X)
	for k, j := range state.columns {
		s.X[j] = float64(state.values[k])
	}
	for i, r := range state.rows {
		s.rows[i].multiplier, s.rows[i].penalty = float64(r[0]), float64(r[1])
	}
}

// Bound sets the range of a column that is not switched, for the solves that follow.
func (s *Solver) Bound(j int, lower, upper float64) { s.lower[j], s.upper[j] = lower, upper }

// Solve works until its bound reaches the cutoff or is about as high as it will get, for at most some rounds.
func (s *Solver) Solve(cutoff float64, rounds int) (bound float64, hasConverged bool) {
	s.begin()
	bound, violation := -inf, inf
	for range rounds {
		s.active = s.active[:0]
		for k := range s.blocks {
			if b := &s.blocks[k]; s.minimize(b) {
				s.active = append(s.active, b)
			}
		}
		s.updateMultipliers()
		for range activeSweeps {
			for _, b := range s.active {
				s.minimize(b)
			}
			s.updateMultipliers()
		}
		m := s.measure()
		if math.IsNaN(m.bound) {
			s.reset()
			break
		}
		tolerance := sizeShare * m.terms
		if bound = max(bound, m.bound); cutoff < inf {
			tolerance = gapShare * (cutoff - bound)
		}
		if bound >= cutoff || m.bound > -inf && m.gap+m.violation <= tolerance && m.isNearlyFeasible {
			return bound, true
		}
		s.updatePenalties(m.violation > m.gap && m.violation > violation/2)
		violation = m.violation
	}
	return bound, false
}

// begin works out the gradient and the activities afresh, so that their errors do not grow.
func (s *Solver) begin() {
	clear(s.gradient)
	for k, j := range s.Coupled {
		if s.X[j] != 0 {
			s.addToGradient(k, s.X[j])
		}
	}
	for i, r := range s.Rows {
		activity := 0.0
		for k, j := range r.Index {
			activity += r.Value[k] * s.X[j]
		}
		s.rows[i].setActivity(activity)
	}
}

func (s *Solver) reset() {
	fresh := New(s.Problem)
	s.X, s.rows = fresh.X, fresh.rows
}

func (s *Solver) addToGradient(place int, move float64) {
	n := len(s.gradient)
	floats.AddScaled(s.gradient, move, s.R[place*n:][:n])
	s.Work += int64(n / 8)
}
