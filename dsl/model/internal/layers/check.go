package layers

import (
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/dsl/syntax"
)

// A resolver looks up every name of some expressions.
type resolver struct {
	*Model
	file   *File
	locals []string
	found  []*Definition
	faults []Fault
	// unknowns holds the names already told, so that each is told once a statement.
	unknowns []string
}

// Mentions returns the definitions that an expression names, and its unknown names.
func (m *Model) Mentions(file *File, e *syntax.Expr) ([]*Definition, []Fault) {
	r := resolver{Model: m, file: file}
	r.walk(e)
	return r.found, r.faults
}

func (r *resolver) walk(e *syntax.Expr) {
	if e == nil {
		return
	}
	switch e.Kind {
	case syntax.Name:
		if !slices.Contains(r.locals, e.Text) {
			r.resolve(Values, e.Text, r.file.At(e))
		}
	case syntax.Generator, syntax.Comprehension:
		r.loop(e)
		return
	case syntax.Call:
		if e.Text == "dual" && r.Lookup(Functions, e.Text, r.file) == nil {
			r.dual(e)
			return
		}
		r.call(e)
	}
	for _, arg := range e.Args {
		r.walk(arg)
	}
}

func (r *resolver) loop(e *syntax.Expr) {
	outer := len(r.locals)
	for _, clause := range e.Args[1:] {
		r.walk(clause.Args[0])
		for _, name := range clause.Args[1:] {
			r.locals = append(r.locals, name.Text)
		}
	}
	r.walk(e.Args[0])
	r.locals = r.locals[:outer]
}

func (r *resolver) call(e *syntax.Expr) {
	spot := r.file.At(e)
	if end := e.Start + len(e.Text); end <= e.End && r.file.Text[e.Start:end] == e.Text {
		spot.End = end
	}
	r.resolve(Functions, e.Text, spot)
}

func (r *resolver) dual(e *syntax.Expr) {
	if len(e.Args) != 1 || e.Args[0].Kind != syntax.Name {
		r.faults = append(r.faults, r.file.At(e).Faultf("dual takes the name of one constraint, as in dual(budget) or dual(floor)[3]"))
		return
	}
	spot := r.file.At(e.Args[0])
	if d := r.resolve(Rules, e.Args[0].Text, spot); d != nil && d.Kind() != Constraint {
		r.faults = append(r.faults, spot.Faultf("%s is %s, and only a constraint has a dual", d.Label, Article(d.Kind())))
	}
}

func (r *resolver) resolve(space Space, name string, spot Spot) *Definition {
	const mostUnknowns = 20
	d := r.Lookup(space, name, r.file)
	switch {
	case d != nil && d.Dropped:
		r.faults = append(r.faults, spot.Faultf("%s has been dropped, so it cannot be used here; drop or override this statement too", name))
	case d != nil:
		if space != Rules && (len(r.found) == 0 || r.found[len(r.found)-1] != d) {
			r.found = append(r.found, d)
		}
	case !r.isBuiltin(space, name) && !slices.Contains(r.unknowns, name) && len(r.unknowns) < mostUnknowns:
		r.unknowns = append(r.unknowns, name)
		if !r.incomplete {
			r.faults = append(r.faults, r.unknown(space, name, spot, r.locals))
		}
	}
	return d
}

// check finds the mistakes of a definition that need no data.
func (m *Model) check(d *Definition) {
	if d.Dropped {
		return
	}
	if m.checkKeywordAttribute(d) {
		d.Faulty = true
		return
	}
	before, unknowns := len(m.Faults), 0
	mentions := func(s Statement, exprs ...*syntax.Expr) []*Definition {
		r := resolver{Model: m, file: s.File}
		for _, p := range s.Params {
			if slices.Contains(r.locals, p.Text) {
				m.faultf(s.File.At(p), "%s has two arguments named %s; rename one", d.Label, p.Text)
			}
			r.locals = append(r.locals, p.Text)
		}
		for _, e := range exprs {
			r.walk(e)
		}
		m.Faults, unknowns = append(m.Faults, r.faults...), unknowns+len(r.unknowns)
		return r.found
	}
	m.checkDeclaration(d)
	d.inShape = mentions(d.Statement, d.Shape...)
	d.inValue = mentions(d.Statement, d.Main(), d.Message)
	for _, term := range d.Terms {
		d.inValue = append(d.inValue, mentions(term, term.Value)...)
	}
	if a := d.Assignment; a.Statement != nil {
		d.inAssignment = mentions(a, a.Value)
	}
	d.Faulty = d.Faulty || len(m.Faults) > before || unknowns > 0
}

// checkKeywordAttribute reports an attribute of a var that is written as CVXPY's keyword, as in PSD=True.
func (m *Model) checkKeywordAttribute(d *Definition) (found bool) {
	if d.Word != "var" || len(d.Attributes) == 0 || d.Value == nil || d.Value.Kind != syntax.Name || !strings.EqualFold(d.Value.Text, "true") {
		return false
	}
	last := d.Attributes[len(d.Attributes)-1]
	m.faultf(d.File.At(last), "an attribute is a plain word: write %s for %s=%s", strings.ToLower(last.Text), last.Text, d.Value.Text)
	return true
}

func (m *Model) checkDeclaration(d *Definition) {
	switch rank := len(d.Shape); {
	case d.Word == "set" && rank > 0:
		m.faultf(d.File.At(d.Shape[0]), `a set has no shape; list its labels, as in set %s = ["a", "b"]`, d.Label)
	case d.Word == "var" && rank > 2:
		m.faultf(d.File.At(d.Shape[2]), "a var is a scalar, a vector or a matrix, but %s has %d axes; merge two of them, or declare several", d.Label, rank)
	case rank > 3:
		m.faultf(d.File.At(d.Shape[3]), "a param has at most three axes, but %s has %d; merge two of them", d.Label, rank)
	case d.Word == "var" && d.Value != nil:
		m.faultf(d.File.At(d.Value), "a var takes no value; write `let %s = …` to name an expression, or add the constraint %[1]s == …", d.Label)
	}
	for _, size := range d.Shape {
		switch {
		case size.Kind != syntax.Slice:
		case d.Word == "var":
			m.faultf(d.File.At(size), "a var needs a size or a set here, as in var %s[3]; only a param can take : for any size", d.Label)
		case slices.ContainsFunc(size.Args, func(e *syntax.Expr) bool { return e != nil }):
			m.faultf(d.File.At(size), "a size is an integer, a set or a bare :, not a range")
		}
	}
	for _, attribute := range d.Attributes {
		m.checkAttribute(d, attribute)
	}
	if d.Has("nonneg") && d.Has("nonpos") {
		m.faultf(d.Spot(), "%s cannot be both nonneg and nonpos; keep one", d.Label)
	}
}

// otherAttributes has the words of other modelling languages.
var otherAttributes = map[string]string{
	"binary": "boolean", "bool": "boolean", "bin": "boolean", "boolean": "boolean", "logical": "boolean",
	"int": "integer", "integer": "integer", "integers": "integer", "integral": "integer", "whole": "integer", "discrete": "integer",
	"psd": "psd", "semidefinite": "psd", "sdp": "psd", "spd": "psd", "symmetric": "symmetric", "sym": "symmetric", "hermitian": "symmetric",
}

func (m *Model) checkAttribute(d *Definition, attribute *syntax.Expr) {
	allowed := map[string][]string{"param": {"integer", "nonneg", "nonpos"}, "var": {"boolean", "integer", "nonneg", "nonpos", "psd", "symmetric"}}[d.Word]
	spot, name := d.File.At(attribute), attribute.Text
	switch {
	case slices.Contains(allowed, name):
	case d.Word == "set":
		m.faultf(spot, "a set takes no attributes; remove %s", name)
	case slices.Contains(allowed, otherAttributes[strings.ToLower(name)]):
		m.faultf(spot, "unknown attribute %s; write %s", name, otherAttributes[strings.ToLower(name)])
	case d.Word == "var" && strings.EqualFold(name, "nsd"):
		m.faultf(spot, "unknown attribute %s; write symmetric, and add the constraint %s << 0", name, d.Label)
	case d.Word == "param" && strings.EqualFold(name, "psd"):
		m.faultf(spot, "only a var can be declared %s; to check the data, write: assert %s >> 0", name, d.Label)
	case d.Word == "param" && name == "symmetric":
		m.faultf(spot, "only a var can be declared %s; to check the data, write: assert %s == %[2]s.T", name, d.Label)
	case slices.Contains(allowed, d.Label):
		m.faultf(spot, "attributes follow the name, as in: %s %s %s", d.Word, name, d.Label)
	default:
		m.faultf(spot, "unknown attribute %s (a %s may be %s)%s", name, d.Word, Enumerate(allowed), Suggest(name, allowed))
	}
}
