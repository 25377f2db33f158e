package model

import (
	"slices"
	"sync"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/dsl/model/internal/eval"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/problem"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// An Instance is a model with its data. Goroutines may share it.
type Instance struct {
	model   *Model
	problem *dsl.Problem
	// mu guards the evaluator and those of the results, which evaluate on demand.
	mu        sync.Mutex
	evaluator *eval.Evaluator
}

func publicProblem(p *problem.Problem) *dsl.Problem {
	public := dsl.Satisfy()
	if p.Maximize {
		public = dsl.Maximize(dsl.Expr(p.Objective.Ref()))
	} else if p.Objective != nil {
		public = dsl.Minimize(dsl.Expr(p.Objective.Ref()))
	}
	return public.SubjectTo(seq.Map(p.Constraints, func(c *expr.Constraint) dsl.Constraint { return dsl.Constraint(c.Ref()) })...)
}

// Problem returns the problem that the model states.
func (in *Instance) Problem() *dsl.Problem { return in.problem }

// An Objective is a model's objective, with the terms of all layers.
type Objective struct {
	// Name is "" if it has none, and Text is its own statement.
	Name, Text, Curvature string
	Place
	Expr dsl.Expr
}

// Objective returns the objective, and reports whether there is one.
func (in *Instance) Objective() (Objective, bool) {
	in.mu.Lock()
	defer in.mu.Unlock()
	d, node := in.model.merged.Objective, in.evaluator.Objective()
	if d == nil {
		return Objective{}, false
	}
	curvature := node.Curvature().String()
	if node.IsConstant() {
		curvature = "constant"
	}
	return Objective{d.Label, d.Whole().Written(), curvature, placeOf(d.Whole()), dsl.Expr(node.Ref())}, true
}

// A Variable is one var statement.
type Variable struct {
	Name, Doc string
	Place
	Shape []int
	// Labels are as in [Value].
	Labels [][]string
	Expr   dsl.Expr
}

// Variables returns all variables, private ones too, in the order of their statements.
func (in *Instance) Variables() []Variable {
	in.mu.Lock()
	defer in.mu.Unlock()
	var all []Variable
	for _, v := range in.evaluator.Variables() {
		d := v.Definition
		all = append(all, Variable{d.Label, d.Description(), placeOf(d.Spot()), v.Shape.Dims(), v.Labels(), dsl.Expr(v.Node().Ref())})
	}
	return all
}

// A Constraint is one constraint statement.
type Constraint struct {
	// Name is "" if it has none, and Text is its comparison and clauses as written.
	Name, Text string
	// Curvature describes its sides, as in "convex <= affine".
	Curvature string
	Place
	// Family reports whether it has a for clause. Members counts the steps of
	// those clauses, and Entries the scalar comparisons of all members.
	Family           bool
	Members, Entries int
	// Parts are what it adds to the problem. One part may hold many members, along a leading axis.
	Parts []dsl.Constraint
}

// Index returns the index by which a conflict names an entry of a part: one
// number for each for clause, then one for each axis of the member. A clause
// gives its variable's value if that is an integer, and else its position.
func (c Constraint) Index(part, entry int) []int {
	return expr.ConstraintRef(c.Parts[part]).Constraint().Index(entry)
}

// Constraints returns the constraints in the order of their statements.
func (in *Instance) Constraints() []Constraint {
	families := in.evaluator.Families()
	all := slices.Grow([]Constraint(nil), len(families))
	for _, f := range families {
		d := f.Definition
		c := Constraint{
			Name: d.Label, Text: body(d), Curvature: f.Curvature, Place: placeOf(d.Whole()),
			Family: f.HasClauses(), Members: f.Members, Parts: make([]dsl.Constraint, len(f.Parts)),
		}
		for i, part := range f.Parts {
			c.Parts[i], c.Entries = dsl.Constraint(part.Ref()), c.Entries+part.Shape().Size()
		}
		all = append(all, c)
	}
	return all
}

// Used returns the names of the params and sets that the problem or its outputs depend on.
func (in *Instance) Used() []string {
	in.mu.Lock()
	defer in.mu.Unlock()
	return in.evaluator.Used()
}

// Notes returns what the user should hear about the data, such as spare columns.
func (in *Instance) Notes() Errors {
	in.mu.Lock()
	defer in.mu.Unlock()
	return errorsOf(in.evaluator.Notes())
}

// Advice returns notes for the model's author: hidden domains such as x ≥ 0 in
// x^3, unused variables, and inputs that nothing uses.
func (in *Instance) Advice() Errors {
	in.mu.Lock()
	defer in.mu.Unlock()
	return errorsOf(in.evaluator.Advice())
}

// Eval returns the value of a constant expression, which may use the model's names.
func (in *Instance) Eval(expression string) (Value, error) {
	in.mu.Lock()
	defer in.mu.Unlock()
	a, faults := in.evaluator.Eval(expression)
	return valueOf(a), failure(faults)
}

// Expr returns an expression in the model's names and variables, such as "c[3]",
// from which Go code can make further constraints.
func (in *Instance) Expr(expression string) (dsl.Expr, error) {
	in.mu.Lock()
	defer in.mu.Unlock()
	node, faults := in.evaluator.Node(expression)
	if len(faults) > 0 {
		return dsl.Expr{}, failure(faults)
	}
	return dsl.Expr(node.Ref()), nil
}
