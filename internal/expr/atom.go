package expr

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Group is the part of the function table in which an atom is listed.
type Group string

// The groups.
const (
	GroupAffine      Group = "affine"
	GroupElementwise Group = "elementwise"
	GroupReduction   Group = "reduction"
	GroupConstant    Group = "constant"
)

// Atom is a built-in function, as users call it.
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

	params []param
}

type param struct {
	name                            string
	optional, keywordOnly, variadic bool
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
		a.params = append(a.params, param{name, optional, keywordOnly, variadic})
		keywordOnly = keywordOnly || variadic
	}
	if a.Func != nil {
		a.Func.Name = a.Name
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
func (a *Atom) Accepts(name string) bool { return a.find(name) >= 0 }

// find ignores letter case, since CVXPY calls the same argument x here and X there.
func (a *Atom) find(name string) int {
	return slices.IndexFunc(a.params, func(p param) bool { return strings.EqualFold(p.name, name) })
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
			words = append(words, monotonicity+" in "+a.params[i].name)
		} else {
			words = append(words, monotonicity)
		}
	}
	for i, bound := range f.DomainLower {
		if bound != NoLowerBound {
			words = append(words, fmt.Sprintf("implies %s ≥ %g", a.params[i].name, bound))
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
	args := make([]Arg, len(nodes))
	for i, n := range nodes {
		args[i].Node = n
	}
	return Call(name, args)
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
	nodes := make([]*Node, len(a.params))
	for i, p := range a.params {
		nodes[i] = c.Node(p.name)
	}
	return a.Func.Elementwise(nodes...)
}
