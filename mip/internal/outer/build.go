package outer

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/mip/internal/simplex"
	"github.com/cvxgo/cvxgo/solver"
)

const (
	// shortForm is the most columns of a form that cuts repeat. A longer one gets a column of its own.
	shortForm = 2
	// wholeTolerance is how far a bound may fall short of a whole number and still admit it.
	wholeTolerance = 1e-6
	// bigM is the ratio of a row's unit to its continuous terms from which those set the unit.
	bigM = 1 << 7
	// entryBytes is the memory that the model and the search take for an entry of the program.
	entryBytes = 160
)

var inf = math.Inf(1)

// builder makes a Model.
type builder struct {
	*Model
	program *cone.Program
	within  *phase.Phase
	// slacks are the rows b − Ax of the program.
	slacks []form
	// center is the optimum of the continuous relaxation. It may have no x.
	center point
	substitution
	// indicators has, for a column that a binary switches off, the form that is 0 then and otherwise 1.
	indicators map[int]form
	// reach is the largest size that the rows allow each of the program's columns.
	reach []float64
	// normTerms are those of the norm that is the objective, if one is.
	normTerms []term
}

// IsCurved reports whether a program is other than linear.
func IsCurved(p *cone.Program) bool {
	return len(p.P.Values) > 0 || slices.ContainsFunc(p.Cones, func(c cone.Cone) bool { return !isLinear(c) })
}

func isLinear(c cone.Cone) bool { return c.Kind == cone.Zero || c.Kind == cone.Nonnegative }

// New returns the model of a program. relaxed is the outcome for its continuous relaxation, or nil.
func New(p *cone.Program, relaxed *solver.Result, within *phase.Phase) *Model {
	n := len(p.Q)
	within.Allocate(len(p.A.Values)+len(p.P.Values)+2*(n+len(p.B)), entryBytes)
	b := builder{Model: new(Model), program: p, within: within}
	for range n {
		b.addColumn(-inf)
	}
	for _, j := range p.Integer {
		b.Integer[j] = true
	}
	u := fitUnits(p, b.Integer, !IsCurved(p), within)
	b.Unit, b.rowUnit = u.column, u.row
	b.center = b.pointOf(relaxed)
	b.readRows()
	b.eachCone(func(c cone.Cone, from int) {
		for i := from; isLinear(c) && i < from+c.Dim; i++ {
			b.addLinear(b.slacks[i], c.Kind == cone.Zero, b.rowUnit[i])
		}
	})
	if IsCurved(p) {
		b.findSubstitutions()
		b.findIndicators()
		b.findNormObjective()
		b.eachCone(b.addCone)
	}
	b.addObjective()
	return b.Model
}

func (b *builder) eachCone(visit func(c cone.Cone, from int)) {
	from := 0
	for _, c := range b.program.Cones {
		b.within.Step(c.Dim)
		visit(c, from)
		from += c.Dim
	}
}

func (b *builder) readRows() {
	p := b.program
	b.slacks = make([]form, len(p.B))
	for i, v := range p.B {
		b.slacks[i].constant = v
	}
	for j := range p.A.Cols {
		rows, values := p.A.Column(j)
		for k, i := range rows {
			if s := &b.slacks[i]; values[k] != 0 {
				s.index, s.value = append(s.index, j), append(s.value, -values[k]*b.Unit[j])
			}
		}
	}
}

func (b *builder) addCone(c cone.Cone, from int) {
	if isLinear(c) {
		return
	}
	s := make([]term, c.Dim)
	for k := range s {
		s[k] = term{b.resolve(b.slacks[from+k]), from + k}
	}
	switch c.Kind {
	case cone.SecondOrder:
		if b.norm != nil && b.norm.row == from {
			b.normTerms = s[1:]
		} else {
			b.addSecondOrder(s[0], s[1:])
		}
	case cone.RotatedSecondOrder:
		b.addRotated(s[0], s[1], s[2:])
	case cone.Exponential:
		b.addExponential(s)
	case cone.Power:
		b.addPower(s, c.Alpha)
	case cone.Semidefinite:
		b.addSemidefinite(s)
	}
}

// term is a form in a cone, with the row of the program that it is, or -1.
type term struct {
	form
	row int
}

// addColumn adds a continuous column.
func (b *builder) addColumn(lower float64) int {
	b.Cost, b.Lower, b.Upper = append(b.Cost, 0), append(b.Lower, lower), append(b.Upper, inf)
	b.Integer, b.Keep = append(b.Integer, false), append(b.Keep, false)
	return len(b.Cost) - 1
}

// addNonnegative adds f ≥ 0.
func (b *builder) addNonnegative(f form) { b.addLinear(f, false, powerOfTwo(f.linear().size())) }

// addLinear adds f ≥ 0 or f = 0, as a bound if it has one column.
func (b *builder) addLinear(f form, isEquality bool, unit float64) {
	if math.IsInf(f.constant, 1) {
		return
	}
	if len(f.index) == 1 && b.addBound(f, isEquality) {
		return
	}
	if f.isConstant() {
		unit = powerOfTwo(f.size())
	} else if b.isWhole(f) {
		unit = 1
	} else if size := b.continuousSize(f); size > 0 && size < unit/bigM {
		unit = powerOfTwo(size) // or else the tolerance on the row would hide those columns
	}
	row := f.times(1 / unit).nonnegative()
	if isEquality {
		row.Upper = row.Lower
	}
	b.Rows = append(b.Rows, row)
}

// addBound reports false, and does nothing, if the bound leaves its column no value.
// As a row it is then judged with the LP's tolerance.
func (b *builder) addBound(f form, isEquality bool) bool {
	j, at := f.index[0], -f.constant/f.value[0]
	lower, upper := -inf, inf
	if isEquality || f.value[0] > 0 {
		lower = at
	}
	if isEquality || f.value[0] < 0 {
		upper = at
	}
	if b.Integer[j] {
		margin := min(wholeTolerance+rounding*math.Abs(at), 0.25)
		lower, upper = math.Ceil(lower-margin), math.Floor(upper+margin)
	}
	if lower, upper = max(lower, b.Lower[j]), min(upper, b.Upper[j]); lower > upper || lower == inf || upper == -inf {
		return false
	}
	b.Lower[j], b.Upper[j] = lower, upper
	return true
}

// continuousSize returns the largest coefficient of a continuous column.
func (b *builder) continuousSize(f form) (size float64) {
	for k, j := range f.index {
		if !b.Integer[j] {
			size = max(size, math.Abs(f.value[k]))
		}
	}
	return size
}

// isWhole reports whether the linear part of f is a whole number, with coefficients of ordinary size.
func (b *builder) isWhole(f form) bool {
	const largest = 1 << 24
	for k, j := range f.index {
		if v := f.value[k]; !b.Integer[j] || v != math.Round(v) || math.Abs(v) > largest {
			return false
		}
	}
	return true
}

func (b *builder) isBinary(j int) bool { return b.Integer[j] && b.Lower[j] == 0 && b.Upper[j] == 1 }

// keep marks the columns of a form that cuts will use.
func (b *builder) keep(f form) form {
	for _, j := range f.index {
		b.Keep[j] = true
	}
	return f
}

// shorten returns a form for cuts that equals f, and is expected to have some size.
func (b *builder) shorten(f form, size float64) form {
	if len(f.index) <= shortForm {
		return b.keep(f)
	}
	size = powerOfTwo(size)
	y := column(b.addColumn(-inf), size)
	b.addLinear(b.sum.add(1, f).add(-1, y).take(), true, size)
	return b.keep(y)
}

// unitOf returns the expected size of a term.
func (b *builder) unitOf(t term) float64 {
	switch {
	case t.isConstant() && t.constant != 0:
		return math.Abs(t.constant)
	case t.row >= 0:
		return b.rowUnit[t.row]
	}
	return powerOfTwo(t.size())
}

// powerOfTwo returns the one that is nearest to a size, or 1 if it is 0.
func powerOfTwo(size float64) float64 {
	if size == 0 || !num.IsFinite(size) {
		return 1
	}
	return math.Ldexp(1, int(math.Round(math.Log2(size))))
}

// linearProblem returns the rows and bounds so far.
func (b *builder) linearProblem() *simplex.Problem { return &b.Problem.Problem }
