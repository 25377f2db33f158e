package merton

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/dsl/model"
)

// A layer speaks to the simulator and the reports through names with these prefixes.
const (
	nextPrefix     = "merton_next_"
	doPrefix       = "merton_do_"
	accountPrefix  = "merton_account_"
	worthPrefix    = "merton_worth_"
	flowPrefix     = "merton_flow_"
	noncashPrefix  = "merton_noncash_"
	transferPrefix = "merton_transfer_"
	notePrefix     = "merton_note_"
	notDrawnPrefix = "merton_not_drawn_"
)

// Series is something that a model has named, with its values by period.
type Series struct {
	// Label is the first sentence of its comment, or else its name in plain words.
	Name, Label string
	Values      []float64
}

// A declaration is a statement whose name has one of the prefixes.
type declaration struct {
	model.Definition
	// name is the rest of its name.
	name, label string
	// expr is set by [household.expressions].
	expr dsl.Expr
}

func (d declaration) errorf(format string, args ...any) error {
	return &model.Error{Place: d.Place, Message: d.Name + " " + fmt.Sprintf(format, args...)}
}

func (d declaration) series(values []float64) Series { return Series{d.name, d.label, values} }

func isValue(d model.Definition) bool { return d.Kind == "let" || d.Kind == "param" }

// declared lists the values whose names have the prefix.
func (hh *household) declared(prefix string) []declaration {
	var all []declaration
	for _, d := range hh.definitions {
		if name, ok := strings.CutPrefix(d.Name, prefix); ok && isValue(d) {
			all = append(all, declaration{Definition: d, name: name, label: cmp.Or(firstSentence(d.Doc), strings.ReplaceAll(name, "_", " "))})
		}
	}
	return all
}

func firstSentence(comment string) string {
	sentence, _, _ := strings.Cut(strings.Join(strings.Fields(comment), " "), ". ")
	return strings.TrimSuffix(sentence, ".")
}

// expressions is like declared, for values that may hold variables and must have a shape.
func (hh *household) expressions(prefix, shapeName string, shape ...int) ([]declaration, error) {
	all := hh.declared(prefix)
	for i, d := range all {
		e, err := hh.instance.Expr(d.Name)
		switch {
		case err != nil:
			return nil, err
		case len(e.Shape()) == 0 && len(shape) == 1:
			e = e.Add(hh.c.Scale(0))
		case !slices.Equal(e.Shape(), shape):
			return nil, d.errorf("must have the shape %s, which is %v, but has %v", shapeName, shape, e.Shape())
		}
		all[i].expr = e
	}
	return all, nil
}

// sentences returns the declared texts that are not empty.
func (hh *household) sentences(prefix string) ([]string, error) {
	var all []string
	for _, d := range hh.declared(prefix) {
		value, err := hh.instance.Eval(d.Name)
		switch {
		case err != nil:
			return nil, err
		case len(value.Strings) != 1:
			return nil, d.errorf("must be one string")
		case value.Strings[0] != "":
			all = append(all, value.Strings[0])
		}
	}
	return all, nil
}

func (hh *household) defines(name string) bool {
	return slices.ContainsFunc(hh.definitions, func(d model.Definition) bool { return d.Name == name && isValue(d) })
}

// hook evaluates a constant that a user's copy of base.cvx may lack, and else the default.
func (hh *household) hook(name, otherwise string, count int) ([]float64, error) {
	if !hh.defines(name) {
		name = otherwise
	}
	return hh.numbers(name, count)
}
