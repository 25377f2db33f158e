package solve

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/blocked"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/problem"
	"github.com/cvxgo/cvxgo/solver"
)

// In x + c ≤ M·(1 − z) the program's constant is M − c, which keeps few digits of c. Once z is
// known, M cancels, and the expression itself gives the constant that is left.

const (
	// A row cancels if its constant and its integers leave less than this share of their sizes.
	cancelledShare = 1e-6
	// An error in what is left counts from this share of it on.
	visibleShare = 1e-9
	// If the digits that were lost move the objective by more than this share, the search may have chosen wrongly.
	harmlessShift = 1e-5
)

// restoreConstants solves an answer's fixed problem again if a big M has cost its constants digits.
// It reports whether the answer can still be trusted.
func (r *run) restoreConstants(a problem.Answer) (restored problem.Answer, isSound bool) {
	if a.Search == nil || r.Fixed != nil || a.Status == solver.Infeasible || a.Status == solver.Unbounded || math.IsNaN(a.Objective) {
		return a, true
	}
	exact := r.lostConstants(a)
	if len(exact) == 0 {
		return a, true
	}
	nodes := r.result.Nodes
	r.result.Nodes = 0 // Fixed integers take no search, so no limit applies.
	again, _ := r.solve(job{
		Variant: problem.Variant{Name: "integers fixed"}, why: "a big M has rounded other constants",
		compiled: &problem.Compiled{Program: withIntegersFixed(a, exact), Maps: a.Maps},
	})
	if r.result.Nodes = nodes; again.Status != solver.Optimal {
		return a, false
	}
	found, shift := *a.Search, again.Objective-a.Objective
	found.X, found.S, found.Z = again.X, again.S[:len(a.S)], again.Z[:len(a.Z)]
	found.Objective, found.Bound = again.Objective, found.Bound+shift
	a.Search, a.Result = &found, &found.Result
	return a, math.Abs(shift) <= harmlessShift*max(math.Abs(again.Objective), harmlessShift)
}

// lostConstants returns, by row, the slack at the answer's integers and zero elsewhere, where the program has it wrong by rounding.
func (r *run) lostConstants(a problem.Answer) map[int]float64 {
	p := a.Program
	x, left, sizes := make([]float64, len(p.Q)), slices.Clone(p.B), make([]float64, len(p.B))
	for _, j := range p.Integer {
		x[j] = a.X[j]
		for i, value := range p.A.Column(j) {
			left[i], sizes[i] = left[i]-value*x[j], sizes[i]+math.Abs(value*x[j])
		}
	}
	zero := zeroTolerance * max(1, num.MaxAbs(a.X))
	exact, at := map[int]float64{}, a.Evaluator(a.Point(x), 0)
	for k, c := range r.Constraints {
		for part := range c.Parts() {
			var slacks []float64
			for entry := range c.Shape().Size() {
				i, ok := a.Row(r.FirstItem(k, part) + entry)
				if !ok || math.Abs(left[i]) >= cancelledShare*sizes[i] || !c.IsLinear(part) || c.IsMatrix() || c.HasOnlyIntegers() {
					continue
				}
				if slacks == nil {
					slacks = at.Slack(c, part)
				}
				size, rounding := math.Abs(slacks[entry]), roundingTolerance*sizes[i]
				if size <= min(rounding, zero) { // as 0.3 − 0.1·3 is, which stands for zero
					continue
				}
				// A larger difference is no rounding: the row has a column that stands for part of the expression.
				if off := math.Abs(slacks[entry] - left[i]); off > visibleShare*size && off <= rounding {
					exact[i] = slacks[entry]
				}
			}
		}
	}
	return exact
}

// withIntegersFixed returns the answer's program with further rows that fix its integers. In the given rows, constants replace them.
func withIntegersFixed(a problem.Answer, constants map[int]float64) *blocked.Program {
	p := *a.Program
	p.B, p.Cones = slices.Clone(p.B), append(slices.Clip(p.Cones), cone.Cone{Kind: cone.Zero, Dim: len(p.Integer)})
	for i, b := range constants {
		p.B[i] = b
	}
	var entries []cone.Entry
	for j := range p.Q {
		_, isInteger := slices.BinarySearch(p.Integer, j)
		for i, value := range p.A.Column(j) {
			if _, isReplaced := constants[i]; !isReplaced || !isInteger {
				entries = append(entries, cone.Entry{Row: i, Col: j, Value: value})
			}
		}
		if isInteger {
			entries, p.B = append(entries, cone.Entry{Row: len(p.B), Col: j, Value: 1}), append(p.B, a.X[j])
		}
	}
	p.A = blocked.Matrix{}
	p.A.Loose, _ = cone.NewMatrix(len(p.B), len(p.Q), entries) // all are in range
	return &p
}
