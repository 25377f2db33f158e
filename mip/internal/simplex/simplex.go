// Package simplex solves a linear program again and again as its bounds and rows
// change, by the bounded dual simplex method (Koberstein, 2005).
//
// Inside, row i has a logical variable n+i equal to minus its activity, so that
// the constraints are [A I]·x = 0 and bounds on x. All numbers there are scaled
// by powers of two; the exported methods take and give the caller's units.
package simplex

import (
	"math"
	"slices"
)

// Row is Lower ≤ Σ Value[k]·x[Index[k]] ≤ Upper. No index is repeated. A Solver
// keeps the slices, which must not change.
type Row struct {
	Index        []int
	Value        []float64
	Lower, Upper float64
	// ID, if positive, lets a Basis recognize the row after it is deleted and
	// added again. No two rows of a Solver may share one.
	ID int64
}

// Problem is to minimize Costᵀx subject to the rows and Lower ≤ x ≤ Upper.
// Bounds may be infinite.
type Problem struct {
	Cost, Lower, Upper []float64
	Rows               []Row
}

// place tells where a variable is. Those from atLower on may enter the basis.
type place uint8

const (
	basic place = iota
	fixed
	atLower
	atUpper
	atZero // nonbasic with no bounds
)

// iterate is what pivoting changes, apart from the factors. All but head is by variable.
type iterate struct {
	head       []int32 // the basic variable of each position
	place      []place
	x          []float64
	reduced    []float64 // the reduced costs of workCost
	workCost   []float64 // the costs, with shifts and perturbation
	weight     []float64 // of a basic variable, the squared norm of its row of B⁻¹
	isFactored bool
	hasDuals   bool // reduced is exact for this basis
	isShifted  bool // workCost differs from cost
}

func (t *iterate) copyFrom(from *iterate) {
	assign(&t.head, from.head)
	assign(&t.place, from.place)
	assign(&t.x, from.x)
	assign(&t.reduced, from.reduced)
	assign(&t.workCost, from.workCost)
	assign(&t.weight, from.weight)
	t.isFactored, t.hasDuals, t.isShifted = from.isFactored, from.hasDuals, from.isShifted
}

// Solver holds a problem and a basis. It is deterministic, and not safe for concurrent use.
type Solver struct {
	n, m      int
	given     []Row
	givenCost []float64
	rowID     []int64 // negative for a row that came with none
	byID      []int32 // the rows by ascending ID, or empty if that is not known
	nextID    int64

	rows, cols         lines
	hasCols, hasCosts  bool      // cols follows rows, and cost follows givenCost
	unit               []float64 // by variable: the caller's value of a scaled 1, in size
	costUnit           float64
	cost, lower, upper []float64
	tolerance          []float64 // by variable: how far it may pass a bound

	iterate
	lu          lu
	elimination elimination
	scratch
	run
	solution
	checkpoint checkpoint
	live       liveRows

	iterations int
	random     uint64
}

// scratch is memory that iterations reuse.
type scratch struct {
	rho, column, other  []entry   // a row of B⁻¹, the entering column, any other solution
	pivotRow            []entry   // ρᵀ[A I], for the variables that may enter
	byVariable, byPos   []float64 // zero between uses
	touched, allColumns []int32
	infeasible          []int32 // holds at least the positions whose variable is out of bounds
	isListed            []bool
	breakpoints         []breakpoint
	groupEnds           []int
	devex               []float64
}

// New returns a solver whose basis is that of the logical variables.
func New(p *Problem) *Solver {
	n := len(p.Cost)
	s := &Solver{n: n, givenCost: slices.Clone(p.Cost), costUnit: 1, nextID: math.MinInt64 / 4}
	for j, unit := range columnUnits(p) {
		s.addVariable(unit, p.Lower[j], p.Upper[j], atLower)
	}
	s.AddRows(p.Rows...)
	return s
}

func (s *Solver) addVariable(unit, lower, upper float64, at place) {
	s.unit, s.tolerance = append(s.unit, unit), append(s.tolerance, scaledTolerance(unit))
	s.lower, s.upper, s.place = append(s.lower, lower/unit), append(s.upper, upper/unit), append(s.place, at)
	s.cost, s.workCost, s.reduced = append(s.cost, 0), append(s.workCost, 0), append(s.reduced, 0)
	s.x, s.weight = append(s.x, 0), append(s.weight, 1)
}

// Clone returns an independent solver with the same problem and basis, but no solution.
func (s *Solver) Clone() *Solver {
	c := &Solver{
		n: s.n, m: s.m, given: slices.Clone(s.given), givenCost: slices.Clone(s.givenCost),
		rowID: slices.Clone(s.rowID), nextID: s.nextID, unit: slices.Clone(s.unit), cost: slices.Clone(s.cost),
		lower: slices.Clone(s.lower), upper: slices.Clone(s.upper), tolerance: slices.Clone(s.tolerance),
	}
	c.rows.copyFrom(&s.rows)
	c.copyFrom(&s.iterate)
	c.isFactored = false
	return c
}

// NumRows returns the number of rows.
func (s *Solver) NumRows() int { return s.m }

// NumCols returns the number of columns.
func (s *Solver) NumCols() int { return s.n }

// Row returns row i.
func (s *Solver) Row(i int) Row { return s.given[i] }

// Cost returns the cost of column j.
func (s *Solver) Cost(j int) float64 { return s.givenCost[j] }

// Bounds returns the bounds of column j.
func (s *Solver) Bounds(j int) (lower, upper float64) {
	return s.lower[j] * s.unit[j], s.upper[j] * s.unit[j]
}

// IsBasic reports whether column j is in the basis.
func (s *Solver) IsBasic(j int) bool { return s.place[j] == basic }

// IsRowBasic reports whether the logical variable of row i is in the basis.
func (s *Solver) IsRowBasic(i int) bool { return s.place[s.n+i] == basic }

// Iterations returns the number of pivots in all solves so far.
func (s *Solver) Iterations() int { return s.iterations }

// Work returns a count of operations so far, which is roughly proportional to time.
func (s *Solver) Work() int64 { return s.lu.work }

// SetBounds changes the bounds of column j. If they cross, the problem is infeasible.
func (s *Solver) SetBounds(j int, lower, upper float64) {
	s.lower[j], s.upper[j] = lower/s.unit[j], upper/s.unit[j]
}

// SetRowBounds changes the bounds of row i.
func (s *Solver) SetRowBounds(i int, lower, upper float64) {
	s.given[i].Lower, s.given[i].Upper = lower, upper
	s.SetBounds(s.n+i, -upper, -lower)
}

// SetCost changes the cost of column j.
func (s *Solver) SetCost(j int, cost float64) {
	s.givenCost[j], s.hasCosts, s.checkpoint.isCurrent = cost, false, false
}

// AddRows appends rows, with their logical variables in the basis.
func (s *Solver) AddRows(rows ...Row) {
	for _, r := range rows {
		unit := rowUnit(r, s.unit)
		s.rows.open()
		for k, j := range r.Index {
			if r.Value[k] != 0 {
				s.rows.push(int32(j), r.Value[k]*s.unit[j]/unit)
			}
		}
		s.addVariable(unit, -r.Upper, -r.Lower, basic)
		id := r.ID
		if id <= 0 {
			id = s.nextID
			s.nextID++
		}
		s.given, s.rowID = append(s.given, r), append(s.rowID, id)
		s.noteRowsChanged()
	}
}

// DeleteRows deletes each row i for which remove[i] is set. The basis stays
// optimal if their logical variables are basic, and is repaired otherwise.
func (s *Solver) DeleteRows(remove []bool) {
	if !slices.Contains(remove, true) {
		return
	}
	old := s.rows
	s.rows.reset()
	for i, gone := range remove {
		if gone {
			s.hasDuals = s.hasDuals && s.IsRowBasic(i)
			continue
		}
		line := old.line(i)
		s.rows.open()
		for _, e := range line {
			s.rows.push(e.index, e.value)
		}
	}
	for _, v := range []*[]float64{&s.unit, &s.tolerance, &s.lower, &s.upper, &s.cost, &s.workCost, &s.reduced, &s.x, &s.weight} {
		*v = without(*v, s.n, remove)
	}
	s.place, s.given, s.rowID = without(s.place, s.n, remove), without(s.given, 0, remove), without(s.rowID, 0, remove)
	if len(s.activities) == s.m {
		s.activities, s.duals = without(s.activities, 0, remove), without(s.duals, 0, remove)
	}
	s.noteRowsChanged()
}

func (s *Solver) noteRowsChanged() {
	s.m, s.byID = len(s.given), s.byID[:0]
	s.hasCols, s.isFactored, s.checkpoint.isCurrent = false, false, false
}

// prepare brings what is derived from the problem up to date.
func (s *Solver) prepare() {
	if !s.hasCols {
		s.cols.transpose(&s.rows, s.n)
		for i := range int32(s.m) {
			s.cols.open()
			s.cols.push(i, 1)
		}
		s.byVariable, s.byPos = zeroed(s.byVariable, s.n+s.m), zeroed(s.byPos, s.m)
		s.lu.work += int64(3 * len(s.cols.entries))
		for j := len(s.allColumns); j < s.n; j++ {
			s.allColumns = append(s.allColumns, int32(j))
		}
		s.hasCols, s.live.isValid, s.live.wasted = true, false, 0
	}
	if !s.hasCosts {
		s.costUnit = s.chooseCostUnit()
		for j, c := range s.givenCost {
			s.cost[j] = c * s.unit[j] / s.costUnit
		}
		s.hasCosts, s.isShifted = true, true
	}
	s.removeShifts()
	if !s.isFactored {
		s.factor()
	}
}

// nextRandom returns a number in [0, 1) from a linear congruential sequence.
func (s *Solver) nextRandom() float64 {
	s.random = s.random*6364136223846793005 + 1442695040888963407
	return float64(s.random>>11) / (1 << 53)
}

var inf = math.Inf(1)
