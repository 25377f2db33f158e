package expr

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/internal/label"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// Group is the part of the function table in which an atom is listed.
type Group string

// The groups.
const (
	GroupAffine      Group = "affine"
	GroupElementwise Group = "elementwise"
	GroupReduction   Group = "reduction"
	GroupMatrix      Group = "matrix"
	GroupConstant    Group = "constant"
)

// Atom is a built-in function, as users call it: an atom proper, or a function of constants that only the language has.
type Atom struct {
	Name  string
	Group Group
	// Params lists the parameters as in Python: "x, p=2, *, axis=, keepdims=false".
	// One with "=" is optional, those after "*" need their keyword, and "x..."
	// takes all the positional arguments that are left.
	Params string
	Doc    string

	// Func, if there is no Build, is applied elementwise or as a reduction, according to the group.
	Func  *Func
	Build func(c *Arguments) *Node
	// Rules states the curvature, sign, monotonicity and domain where no single Func does.
	Rules string

	// Evaluate, in place of Func and Build, is the code of a function that only the language has.
	Evaluate Builtin

	// Labels is the label rule. It defaults to [label.Elementwise] for an elementwise
	// function, and else to [label.Reduction], which pairs all that could be matched.
	Labels label.Rule
	// Largest, if set, returns the sizes of a result that can be much larger than the
	// arguments. They are held to the model's limit before anything is built.
	Largest func(args []label.Operand) []int
	// Sparse exempts a call on constants from Largest, since its result may be sparse.
	Sparse bool
	// Instead is the way out of the usual misuse: an argument too many, or a variable in a function of constants.
	Instead string
	// Elementwise is implied by [GroupElementwise]. Such a function may get the members of a loop as one vector.
	Elementwise bool
	// PerResult means that the further arguments of a reduction may have an entry for each result.
	PerResult bool
	// Joins means that the arguments, which may come as one list, need not be alike.
	Joins bool
	// Blocks means that the one argument is a list of rows, each a list of pieces that need not be alike.
	Blocks bool
	// Exact means that small errors in the arguments do not reach the result, as in floor.
	Exact bool

	// Parameters is Params, as parsed by [Register].
	Parameters []Parameter
}

// A Builtin works on the values of the language, which this package does not know.
type Builtin interface{ OnValues() }

// A Parameter is one word of [Atom.Params].
type Parameter struct {
	Name                            string
	Optional, KeywordOnly, Variadic bool
}

var registry = map[string]*Atom{}

// Register adds an atom to the registry while packages are initialized, and returns it.
func Register(a *Atom) *Atom {
	keywordOnly := false
	for word := range strings.SplitSeq(a.Params, ", ") {
		if word == "*" {
			keywordOnly = true
			continue
		}
		name, _, optional := strings.Cut(word, "=")
		name, variadic := strings.CutSuffix(name, "...")
		a.Parameters = append(a.Parameters, Parameter{name, optional, keywordOnly, variadic})
		keywordOnly = keywordOnly || variadic
	}
	if a.Func != nil {
		a.Func.Name = a.Name
	}
	if a.Elementwise = a.Elementwise || a.Group == GroupElementwise; a.Labels == nil && a.Elementwise {
		a.Labels = label.Elementwise
	} else if a.Labels == nil {
		a.Labels = label.Reduction
	}
	registry[a.Name] = a
	return a
}

// Lookup returns the atom with the name, or nil.
func Lookup(name string) *Atom { return registry[name] }

// Atoms returns all atoms, sorted by name.
func Atoms() []*Atom {
	return slices.SortedFunc(maps.Values(registry), func(a, b *Atom) int { return strings.Compare(a.Name, b.Name) })
}

// Signature returns the atom as it is called, such as "huber(x, M=1)".
func (a *Atom) Signature() string {
	words := strings.Split(a.Params, ", ")
	words = slices.DeleteFunc(words, func(word string) bool { return word == "*" })
	for i, word := range words {
		if strings.HasSuffix(word, "=") {
			words[i] += "…"
		}
	}
	return a.Name + "(" + strings.Join(words, ", ") + ")"
}

// Accepts reports whether the atom has a parameter of that name.
func (a *Atom) Accepts(name string) bool { return a.Position(name) >= 0 }

// Position returns the place of a parameter, or -1. It ignores letter case, since
// CVXPY calls the same argument x here and X there.
func (a *Atom) Position(name string) int {
	return slices.IndexFunc(a.Parameters, func(p Parameter) bool { return strings.EqualFold(p.Name, name) })
}

// Properties returns the curvature, sign, monotonicity and domain in words.
func (a *Atom) Properties() string {
	if a.Rules != "" || a.Func == nil {
		return a.Rules
	}
	f := a.Func
	words := []string{f.Curvature.String()}
	if f.SignFrom == nil && f.Sign != AnySign {
		words = append(words, f.Sign.String())
	}
	for i := range max(len(f.Monotonicity), 1) {
		if monotonicity := f.MonotonicityIn(i).String(); len(f.Monotonicity) > 1 {
			words = append(words, monotonicity+" in "+a.Parameters[i].Name)
		} else {
			words = append(words, monotonicity)
		}
	}
	for i, bound := range f.DomainLower {
		if bound != NoLowerBound {
			words = append(words, fmt.Sprintf("implies %s ≥ %g", a.Parameters[i].Name, bound))
		}
	}
	return strings.Join(words, "; ")
}

// Call applies the named atom.
func Call(name string, args []Arg) *Node {
	a := Lookup(name)
	if a == nil {
		return Failf("there is no function %s", name)
	}
	return a.Call(args)
}

func call(name string, nodes ...*Node) *Node {
	return Call(name, seq.Map(nodes, func(n *Node) Arg { return Arg{Node: n} }))
}

// Call applies the atom.
func (a *Atom) Call(args []Arg) *Node {
	c, bad := a.bind(args)
	if bad != nil {
		return bad
	}
	n := a.build(c)
	if c.fault != nil {
		return c.fault
	}
	return n
}

func (a *Atom) build(c *Arguments) *Node {
	switch {
	case a.Build != nil:
		return a.Build(c)
	case a.Group == GroupReduction:
		return c.Reduce(a.Func)
	}
	nodes := seq.Map(a.Parameters, func(p Parameter) *Node { return c.Node(p.Name) })
	return a.Func.Elementwise(nodes...)
}
