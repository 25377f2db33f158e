package problem

import (
	"context"
	"errors"
	"iter"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/canon"
	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/blocked"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/memory"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/phase"
)

// A comparison between constants holds if it fails by less than this share of its terms.
const constantRounding = 1e-9

// A Variant says which of the cone programs that stand for a problem to compile.
type Variant struct {
	Name string
	// Objective sets the program's objective, given the form of the one to minimize.
	// If it is nil, not even the objective's domain counts.
	Objective func(c *Compiler, cost canon.Affine)
	// Only, unless nil, marks the items to include. Any item of a matrix inequality stands for all.
	Only []bool
	// Unsigned ignores the declared signs of variables and that they are psd, and with Relaxed the range of booleans too.
	Unsigned bool
	// Relaxed lets integer variables be fractions. Hold, unless nil, holds them at its values.
	Relaxed bool
	Hold    map[*expr.Node][]float64
	// KeepViolated puts failed comparisons of constants in the program.
	KeepViolated bool
	// KeepSquares does not multiply out the squares in the objective.
	KeepSquares bool
	// Plain writes out the dense blocks of A, as is always done if there are integers.
	Plain bool
	// Updatable keeps what [Compiled.Updated] needs, if the problem has parameters.
	Updatable bool
}

// Compiler is what a variant builds its objective with. It is large, and is dropped once the program is built.
type Compiler struct {
	*expr.Lowerer
	problem *Problem
	variant Variant
	out     *Maps
	// Adjust, if the variant sets it, gives the row that replaces each item's, and whether that is an equality.
	Adjust func(item int, slack canon.Affine, equal bool) (canon.Affine, bool)
	// Homogeneous, if the variant sets it, is applied to each item and each bound of a variable.
	Homogeneous  *canon.Perspective
	origin       *expr.Evaluator
	largestFixed float64
}

// Compile compiles a variant of a problem that has no faults. Its error is the
// context's, or an [*expr.Error] if memory is short.
func Compile(ctx context.Context, p *Problem, variant Variant) (compiled *Compiled, err error) {
	p.numbered.Do(p.numberItems)
	c := &Compiler{problem: p, variant: variant, out: &Maps{problem: p}}
	err = phase.Run(ctx, "compiling", func(within *phase.Phase) { compiled = c.compile(within) })
	if err == nil {
		c = nil // The closure would keep it alive.
		const garbagePerEntry, garbagePerRow = 8, 250
		memory.Collect(garbagePerEntry*len(compiled.Program.A.Loose.Values) + garbagePerRow*len(compiled.Program.B))
	}
	if !errors.Is(err, memory.ErrOutOfMemory) {
		return compiled, err
	}
	fault := &expr.Error{Cause: err.Error(), Err: err}
	if owner := c.Builder.Owner; owner < len(p.Constraints) {
		fault.Source = p.Constraints[owner].Source
	} else if p.Objective != nil {
		fault.Source = p.Objective.Source()
	}
	return nil, fault
}

func (c *Compiler) compile(within *phase.Phase) *Compiled {
	c.Lowerer = expr.NewLowerer(within)
	p, b, out := c.problem, c.Builder, c.out
	within.Allocate(p.ItemCount(), 4)
	c.DefersProducts = true
	c.Fixed, b.KeepSquares, b.Owner = p.Fixed, c.variant.KeepSquares, len(p.Constraints)
	out.rows = slices.Repeat([]int32{noRow}, p.ItemCount())
	if c.variant.Updatable && p.Varies != nil && p.Fixed == nil {
		out.parametric = &parametric{comparisons: map[int]comparison{}}
	}
	if c.variant.Only == nil {
		b.Reserve(p.ItemCount())
	}
	for _, values := range p.Fixed {
		c.largestFixed = max(c.largestFixed, num.LargestFinite(values))
	}
	for k, part := range c.comparisons {
		c.CountComparison(p.Constraints[k], part)
	}
	if c.variant.Objective != nil {
		var cost canon.Affine
		if p.Objective != nil {
			c.Count(p.Objective)
			cost = b.Scale(p.Sense(), c.objective())
		}
		out.costConstant = cost.Const
		c.variant.Objective(c, cost)
	}
	for k, part := range c.comparisons {
		b.Owner = k
		if constraint := p.Constraints[k]; constraint.IsMatrix() {
			c.addMatrixInequality(constraint, part, p.FirstItem(k, part))
		} else {
			c.addComparison(k, part)
		}
	}
	b.Owner = len(p.Constraints) + 1
	c.addSigns()
	c.holdIntegers()
	if out.parametric != nil {
		out.parametric.columns = b.Variables(0)
	}
	program, layout := b.BuildBlocked()
	out.layout, out.cones, out.columns, out.Variables, out.sharing = layout, program.Cones, c.Columns, c.Variables, c.Sharing
	if program.Integer = c.integerColumns(); len(program.Integer) > 0 || c.variant.Plain {
		program = blocked.Of(program.Plain(within))
	}
	out.HasSquares, out.HasCrossTerms = len(program.P.Values) > 0, !isDiagonal(&program.P)
	out.SkipsFixed = c.SkippedFixed
	for _, owner := range b.Faults() {
		if owner == len(p.Constraints) {
			out.faults = append(out.faults, p.Objective.NonFiniteError())
		} else {
			out.faults = append(out.faults, p.Constraints[owner].NonFiniteError())
		}
	}
	if out.faults != nil || out.Violated != nil || len(program.Integer) > 0 {
		out.parametric = nil
	}
	return &Compiled{program, out}
}

// comparisons yields the constraint and part of each comparison that the variant includes.
func (c *Compiler) comparisons(yield func(k, part int) bool) {
	p, only := c.problem, c.variant.Only
	for k, constraint := range p.Constraints {
		for part := range constraint.Parts() {
			if (only == nil || slices.Contains(only[p.FirstItem(k, part):p.FirstItem(k, part+1)], true)) && !yield(k, part) {
				return
			}
		}
	}
}

// isDiagonal takes an upper triangle.
func isDiagonal(p *cone.Matrix) bool {
	for j := range p.Cols {
		if rows, _ := p.Column(j); len(rows) > 0 && rows[0] < j {
			return false
		}
	}
	return true
}

func (c *Compiler) addComparison(k, part int) {
	b, constraint, first, n := c.Builder, c.problem.Constraints[k], c.problem.FirstItem(k, part), 0
	var sizes []float64
	slacks, asRow := c.slacksOf(k, part)
	if constraint.HasMirroredEntries(part) {
		n = constraint.Shape().Dim(0)
		c.out.mirrorings = append(c.out.mirrorings, mirroring{first, n, 0.5})
	}
	for i, slack := range slacks {
		item, equal := first+i, constraint.Relation() == expr.IsEqual
		switch {
		case c.variant.Only != nil && !c.variant.Only[item] || !equal && expr.IsVacuous(slack):
		case isConstant(slack) && !math.IsNaN(slack.Const):
			b.Mention(slack)
			if by := Shortfall(slack.Const, equal); by > 0 {
				if sizes == nil {
					sizes = c.atOrigin().SlackSizes(constraint, part)
				}
				c.checkConstant(item, by, sizes[i])
			}
		case b.Settled(slack):
			b.Mention(slack)
		case n > 0 && repeatsMirror(slacks, n, i) && c.out.HasRow(first+i%n*n+i/n):
			c.out.rows[item] = c.out.rows[first+i%n*n+i/n]
		default:
			if c.isAlwaysNegative(slack) {
				c.out.Violated = append(c.out.Violated, Violation{Item: item})
			}
			if asRow != nil {
				slack = asRow(i)
			}
			slack, equal = c.allowForRounding(slack, equal)
			if c.Adjust != nil {
				slack, equal = c.Adjust(item, slack, equal)
			}
			c.out.rows[item] = int32(b.Constrain(c.homogenized(slack), equal))
		}
	}
}

func (c *Compiler) homogenized(a canon.Affine) canon.Affine {
	if c.Homogeneous == nil {
		return a
	}
	return c.Homogeneous.Apply(a)
}

// isAlwaysNegative reports whether a slack comes ever closer to zero but never reaches it, as that of eˣ ≤ 0 does.
// The cone program has no certificate for that, and points within any tolerance of it.
func (c *Compiler) isAlwaysNegative(slack canon.Affine) (tendsToZero bool) {
	if slack.Const != 0 {
		return false
	}
	for _, t := range slack.Terms {
		f := c.Function(int(t.Col))
		if t.Value > 0 || t.Value != 0 && (f == nil || f.Sign != expr.Nonneg || f.Curvature != expr.Convex) {
			return false
		}
		tendsToZero = tendsToZero || t.Value != 0 && f.TendsToZero
	}
	return tendsToZero
}

// checkConstant records a comparison of constants that fails by more than rounding.
func (c *Compiler) checkConstant(item int, by, size float64) {
	if by <= constantRounding*size && !math.IsInf(by, 1) {
		return
	}
	c.out.Violated = append(c.out.Violated, Violation{item, by})
	if c.variant.KeepViolated {
		c.Builder.Nonneg(canon.Const(-1))
	}
}

func (c *Compiler) atOrigin() *expr.Evaluator {
	if c.origin == nil {
		c.origin = expr.AtOrigin().WithSharing(c.Sharing)
	}
	return c.origin
}

func isConstant(a canon.Affine) bool {
	return !slices.ContainsFunc(a.Terms, func(t canon.Term) bool { return t.Value != 0 })
}

// Shortfall is by how much a slack fails. It is at most zero if it holds.
func Shortfall(slack float64, equal bool) float64 {
	if equal {
		return math.Abs(slack)
	}
	return -slack
}

// columnsOf yields the form of each column of a variable, with the position of an entry that it holds.
func (c *Compiler) columnsOf(v *expr.Node) iter.Seq2[int, canon.Affine] {
	return func(yield func(int, canon.Affine) bool) {
		for i := range v.Shape().Size() {
			if v.Mirror(i) >= i && !yield(i, c.Builder.Column(c.Columns[v]+v.ColumnOf(i))) {
				return
			}
		}
	}
}

func (c *Compiler) addSigns() {
	b := c.Builder
	for _, v := range c.Variables {
		if v.Integrality() == expr.Boolean && (!c.variant.Unsigned || !c.variant.Relaxed) {
			c.addBooleanRange(v)
		}
		if v.Structure() == expr.Semidefinite && !c.variant.Unsigned {
			c.addSemidefinite(v)
		}
		if v.Sign() == expr.AnySign || c.variant.Unsigned || v.Integrality() == expr.Boolean && v.Sign() == expr.Nonneg {
			continue
		}
		direction := 1.0
		if v.Sign() == expr.Nonpos {
			direction = -1
		}
		for _, entry := range c.columnsOf(v) {
			if !b.Settled(entry) {
				b.Nonneg(b.Scale(direction, entry))
			}
		}
	}
}

// AsWritten minimizes the objective itself, with its squares in P.
func AsWritten(c *Compiler, cost canon.Affine) {
	if c.out.parametric != nil {
		c.out.parametric.minimize(c, cost)
		return
	}
	b := c.Builder
	parts, linear := []canon.Affine{{}}, make([]canon.Term, 0, len(cost.Terms))
	for _, t := range cost.Terms {
		if f, x := c.Application(int(t.Col)); f != nil && f.Quadratic != nil && t.Value != 0 {
			if rest, ok := f.Quadratic(b, t.Value, x); ok {
				b.Replace(int(t.Col))
				parts = append(parts, rest)
				continue
			}
		}
		linear = append(linear, t)
	}
	parts[0] = canon.Affine{Terms: linear, Const: cost.Const}
	b.Minimize(b.Plus(parts...))
}
