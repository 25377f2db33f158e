package dsl_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/solver"
)

// A trial is one way to call an atom: with variable arguments of one shape, and then constant ones.
type trial struct {
	atom      *expr.Atom
	shape     array.Shape
	variables int
	rest      []expr.Arg
	// positive reports that the last variable argument, or each, has a domain that excludes -2.
	positive bool
}

func node(e dsl.Expr) *expr.Node { return expr.Ref(e).Node() }

func positional(values ...dsl.Expr) []expr.Arg {
	args := make([]expr.Arg, len(values))
	for i, v := range values {
		args[i].Node = node(v)
	}
	return args
}

func numbers(values ...float64) (lists [][]expr.Arg) {
	for _, v := range values {
		lists = append(lists, positional(num(v)))
	}
	return lists
}

// constantArguments has those that an atom is tried with. An atom that needs none needs no entry.
var constantArguments = map[string][][]expr.Arg{
	"convolve":            {positional(vec(1, -2)), positional(vec(1, 2, 3, 4, 5))},
	"cvar":                numbers(0, 0.4, 0.9),
	"diag":                numbers(0, 1, -1),
	"diff":                numbers(1, 2),
	"dotsort":             {positional(vec(3, 1)), positional(vec(-1, -2)), positional(vec(2, -1, 2))},
	"geo_mean":            {nil, positional(vec(1, 2, 5))},
	"huber":               numbers(0.3, 1, 0),
	"kron":                {positional(dsl.Array([]float64{1, 2}, 1, 2))},
	"mixed_norm":          {positional(num(2), num(1)), positional(num(1), num(inf)), positional(num(3), num(2))},
	"multiply":            {positional(vec(1, 0, 3)), positional(vec(-1, -2, -3))},
	"norm":                append(numbers(1, 2, 2.5, inf), []expr.Arg{{Text: "fro"}}, []expr.Arg{{Text: "nuc"}}, []expr.Arg{{Text: "spectral"}}),
	"lambda_sum_largest":  numbers(0.5, 1, 1.5, 2, 3),
	"lambda_sum_smallest": numbers(1, 2, 7),
	"outer":               {positional(vec(1, 2))},
	"perspective":         numbers(2),
	"pnorm":               numbers(1, 2, 3.5, 0.5, -1.5),
	"power":               numbers(-2.5, -1, 0.3, 0.5, 1, 1.7, 2, 3, 4),
	"power_mean":          append(numbers(-3, 0, 0.01, 0.5, 1, 2, 3), positional(num(-2), vec(1, 0, 3))),
	"quad_form":           {positional(dsl.Array([]float64{2, 1, 0, 1, 2, 0, 0, 0, 0}, 3, 3)), positional(dsl.Array([]float64{-2, 1, 0, 1, -2, 0, 0, 0, -1}, 3, 3))},
	"reshape":             {positional(vec(-1, 1))},
	"scalene":             {positional(num(2), num(0.5))},
	"sum_largest":         numbers(1, 1.5, 7),
	"sum_smallest":        numbers(2, 0.5),
}

var twoVariables = []string{"hstack", "vstack", "kl_div", "rel_entr", "maximum", "minimum", "quad_over_lin", "bmat", "matrix_frac"}

// definite returns a symmetric matrix that is definite if the entries of a are those of a positive sample.
func definite(a dsl.Expr) dsl.Expr {
	identity := dsl.Diag(vec(1, 1, 1))
	return a.Add(a.T()).Mul(identity.Scale(0.35).Add(num(0.15))).Add(identity.Scale(0.9))
}

func takesSymmetric(atom *expr.Atom) bool {
	return atom.Group == expr.GroupMatrix && atom.Name != "sigma_max"
}

func axisOptions(atom *expr.Atom) [][]expr.Arg {
	axis := func(v float64) expr.Arg { return expr.Arg{Name: "axis", Node: expr.Scalar(v)} }
	options := [][]expr.Arg{nil}
	if atom.Accepts("axis") {
		options = append(options, []expr.Arg{axis(0)}, []expr.Arg{axis(-1)})
	}
	if atom.Accepts("keepdims") {
		options = append(options, []expr.Arg{axis(1), {Name: "keepdims", Node: expr.Scalar(1)}})
	}
	return options
}

// trialsOf returns every combination of shape, constants and axis that the atom accepts.
func trialsOf(atom *expr.Atom) (trials []trial) {
	constants := constantArguments[atom.Name]
	if constants == nil {
		constants = [][]expr.Arg{nil}
	}
	shapes := []array.Shape{array.Of(3), array.Of(2, 3), array.Of(2, 2)}
	if takesSymmetric(atom) {
		shapes = []array.Shape{array.Of(3, 3)}
	}
	for _, shape := range shapes {
		if shape == array.Of(2, 2) && trials != nil {
			break
		}
		for _, rest := range constants {
			for _, options := range axisOptions(atom) {
				tr := trial{atom: atom, shape: shape, variables: 1, rest: slices.Concat(rest, options)}
				if slices.Contains(twoVariables, atom.Name) {
					tr.variables = 2
				}
				x := dsl.NewVariable("x", tr.variables*shape.Size())
				if f := tr.call(x); f.Err() == nil && (options == nil || shape.Rank() == 2) {
					tr.positive = node(f).HasDomain() && atom.Name != "perspective"
					trials = append(trials, tr)
				}
			}
		}
	}
	return trials
}

// call applies the atom to the entries of a vector.
func (tr trial) call(x dsl.Expr) dsl.Expr {
	var args []dsl.Expr
	for i, size := 0, tr.shape.Size(); i < tr.variables; i++ {
		args = append(args, dsl.Reshape(x.Slice(i*size, (i+1)*size), tr.shape.Dims()...))
	}
	if takesSymmetric(tr.atom) {
		args[len(args)-1] = definite(args[len(args)-1])
	}
	if tr.atom.Name == "quad_over_lin" { // a divisor for each result
		shape := tr.atom.Call(append(positional(args[0], num(1)), tr.rest...)).Shape()
		args[1] = dsl.Reshape(x.Slice(-shape.Size(), dsl.End), shape.Dims()...)
	}
	if tr.atom.Name == "perspective" { // It scales only variables, so a constant is scaled here.
		if node(x).IsConstant() {
			args[0] = args[0].Scale(0.5)
		}
		args[0] = dsl.Exp(args[0].Add(num(1)))
	}
	return dsl.Expr(tr.atom.Call(append(positional(args...), tr.rest...)).Ref())
}

func (tr trial) size() int { return tr.variables * tr.shape.Size() }

func (tr trial) value(x []float64) []float64 { return node(tr.call(dsl.Vector(x))).Array().Data }

// sample returns a point of the given sign inside the domain, or nil if there is none.
func (tr trial) sample(random *rand.Rand, sign expr.Sign) []float64 {
	if tr.positive && sign == expr.Nonpos {
		return nil
	}
	x := make([]float64, tr.size())
	for i := range x {
		x[i] = 0.2 + 1.5*random.Float64()
		if sign == expr.Nonpos || sign == expr.AnySign && !tr.positive && random.IntN(2) == 0 {
			x[i] = -x[i]
		}
	}
	return x
}

func TestEveryAtom(t *testing.T) {
	for _, atom := range expr.Atoms() {
		if atom.Doc == "" || atom.Properties() == "" {
			t.Errorf("%s is not documented", atom.Name)
		}
		if atom.Group == expr.GroupConstant {
			continue
		}
		trials := trialsOf(atom)
		if len(trials) == 0 || atom.Accepts("axis") && !slices.ContainsFunc(trials, trial.hasAxis) {
			t.Errorf("%s was not tried in full: give it an entry in constantArguments", atom.Name)
		}
		for i, tr := range trials {
			t.Run(fmt.Sprint(atom.Name, "/", i), func(t *testing.T) {
				random := rand.New(rand.NewPCG(1, uint64(i)))
				t.Log(tr.call(dsl.NewVariable("x", tr.size())))
				tr.checkCone(t, random)
				tr.checkObjective(t, random)
				tr.checkDomain(t)
				for range 20 {
					tr.checkCurvature(t, random)
					tr.checkSign(t, random)
					tr.checkSlope(t, random)
				}
			})
		}
	}
}

func (tr trial) hasAxis() bool {
	return slices.ContainsFunc(tr.rest, func(arg expr.Arg) bool { return arg.Name == "axis" })
}

// checkCone pushes a bound against the cone form at a fixed point.
func (tr trial) checkCone(t *testing.T, random *rand.Rand) {
	x, point := dsl.NewVariable("x", tr.size()), tr.sample(random, expr.AnySign)
	f := tr.call(x)
	bound := dsl.NewVariable("bound", f.Shape()...)
	problem := dsl.Minimize(dsl.Sum(bound)).SubjectTo(f.Le(bound))
	if !f.IsConvex() {
		problem = dsl.Maximize(dsl.Sum(bound)).SubjectTo(f.Ge(bound))
	}
	s := optimum(t, problem.SubjectTo(x.Eq(dsl.Vector(point))))
	near(t, "cone form", s.Value(bound), 1e-6, tr.value(point)...)
	near(t, "evaluation", s.Value(f), 1e-6, tr.value(point)...)
}

// checkObjective covers the forms that an atom takes in an objective: the dual of x = point is the gradient.
func (tr trial) checkObjective(t *testing.T, random *rand.Rand) {
	x, point := dsl.NewVariable("x", tr.size()), tr.sample(random, expr.AnySign)
	cost, sense := dsl.Sum(tr.call(x)), 1.0
	if !cost.IsConvex() {
		sense = -1
	}
	total := func(i int, step float64) (sum float64) {
		moved := slices.Clone(point)
		moved[i] += step
		for _, v := range tr.value(moved) {
			sum += sense * v
		}
		return sum
	}
	gain := make([]float64, len(point))
	for i := range gain {
		gain[i] = (total(i, -1e-6) - total(i, 1e-6)) / 2e-6
	}
	fixed := x.Eq(dsl.Vector(point))
	s := optimum(t, dsl.Minimize(cost.Scale(sense)).SubjectTo(fixed))
	near(t, "objective", []float64{s.Objective}, 1e-6, total(0, 0))
	near(t, "dual", s.Dual(fixed), 1e-4, gain...)
}

// checkDomain holds a point outside the domain infeasible, with weight one or zero.
func (tr trial) checkDomain(t *testing.T) {
	if !tr.positive {
		return
	}
	x := dsl.NewVariable("x", tr.size())
	f, point := dsl.Sum(tr.call(x)), slices.Repeat([]float64{1}, tr.size())
	point[len(point)-1] = -2
	if !f.IsConvex() {
		f = f.Neg()
	}
	for _, weight := range []float64{1, 0} {
		problem := dsl.Satisfy(f.Scale(weight).Le(num(100)), x.Eq(dsl.Vector(point)))
		solve(t, problem, solver.Infeasible, dsl.WithConflictBudget(0))
	}
}

func (tr trial) checkCurvature(t *testing.T, random *rand.Rand) {
	f := tr.call(dsl.NewVariable("x", tr.size()))
	a, b := tr.sample(random, expr.AnySign), tr.sample(random, expr.AnySign)
	middle := make([]float64, len(a))
	for i := range a {
		middle[i] = (a[i] + b[i]) / 2
	}
	fa, fb := tr.value(a), tr.value(b)
	for i, v := range tr.value(middle) {
		gap := (fa[i]+fb[i])/2 - v
		if math.IsNaN(gap) || f.IsConvex() && gap < -1e-12 || f.IsConcave() && gap > 1e-12 {
			t.Fatalf("not %v between %v and %v", node(f).Curvature(), a, b)
		}
	}
}

var signs = []expr.Sign{expr.AnySign, expr.Nonneg, expr.Nonpos}

func (tr trial) checkSign(t *testing.T, random *rand.Rand) {
	for _, sign := range signs {
		point := tr.sample(random, sign)
		declared := node(tr.call(dsl.Expr(expr.Variable("x", array.Of(tr.size()), sign).Ref()))).Sign()
		if point != nil && expr.SignOf(tr.value(point)...)&declared != declared {
			t.Fatalf("declared %v, but is %v at %v", declared, tr.value(point), point)
		}
	}
}

// checkSlope reads the declared monotonicity off the rules: only a function that
// increases can pass on the curvature of its argument, and only one that decreases can turn it.
func (tr trial) checkSlope(t *testing.T, random *rand.Rand) {
	for _, sign := range signs {
		point := tr.sample(random, sign)
		for _, curvature := range []expr.Curvature{expr.Convex, expr.Concave} {
			bent := (&expr.Func{Curvature: curvature, Sign: sign}).Elementwise(expr.Variable("x", array.Of(tr.size()), expr.AnySign))
			result := node(tr.call(dsl.Expr(bent.Ref()))).Curvature()
			if point == nil || result == expr.Unknown {
				continue
			}
			moved := slices.Clone(point)
			moved[random.IntN(len(moved))] += 0.1
			before := tr.value(point)
			for i, v := range tr.value(moved) {
				if result == curvature && v < before[i]-1e-12 || result != curvature && v > before[i]+1e-12 {
					t.Fatalf("%v of a %v %v argument, but goes from %g to %g at %v", result, sign, curvature, before[i], v, point)
				}
			}
		}
	}
}
