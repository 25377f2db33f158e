package eval

import (
	"slices"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/label"
	"github.com/cvxgo/cvxgo/internal/seq"
)

func anyGiven(*given) bool { return true }

func (e *Evaluator) set(d *layers.Definition) *value {
	g := e.givenOf(d)
	var names []string
	if g != nil {
		raw, _ := e.rawOf(d, g, nil)
		if names = e.labelsIn(d, g, raw); names == nil {
			return nil
		}
	}
	if g == nil || g.precedence == byDefault {
		admit := (*given).isData
		if g == nil {
			admit = anyGiven
		}
		from, ok := e.firstExtent(d, names, admit)
		switch {
		case !ok:
			return nil
		case from.param == nil && g == nil:
			return e.reportNoValue(d)
		case from.param == nil:
		case from.labels == nil && (g == nil || from.length != len(names)):
			names, g = seq.Make(from.length, strconv.Itoa), from.given
		case from.labels != nil && (g == nil || !sameLabels(names, from.labels.Names)):
			names, g = from.labels.Names, from.given
		}
	}
	a := &label.Axis{Names: names, Source: &label.Source{Name: "the set " + d.Label}}
	for _, name := range names {
		if position, _ := a.Find(name); position == label.Repeated {
			return e.report(g.fault("the set %s would have the label %s twice; each label must be different", d.Label, quote(name)))
		}
	}
	return setOf(a)
}

// sameLabels ignores order and letter case.
func sameLabels(a, b []string) bool {
	sorted := func(labels []string) []string { return slices.Sorted(slices.Values(seq.Map(labels, strings.ToLower))) }
	return len(a) == len(b) && slices.Equal(sorted(a), sorted(b))
}

// labelsIn returns the labels in a set's value, or nil after an error. Numbers
// become strings.
func (e *Evaluator) labelsIn(d *layers.Definition, g *given, v *value) []string {
	switch {
	case v == nil:
		return nil
	case v.Shape == array.Of(0):
		return []string{}
	case v.Shape.Rank() != 1 || v.kind == boolean || hasNaN(v):
		e.report(g.fault(`the set %s needs a list of labels, such as ["a", "b"], but %s is %s`, d.Label, g.source(), v.describe()))
		return nil
	case v.kind == textual:
		return v.strs
	}
	return seq.Map(v.Dense().Data, formatNumber)
}

// defaultLabels returns the labels that the author of a param's default saw in a set.
func (e *Evaluator) defaultLabels(param, set *layers.Definition) []string {
	versions := slices.DeleteFunc(slices.Clone(set.Versions), func(s layers.Statement) bool {
		return s.Value == nil || !param.File.Includes(s.File)
	})
	seen := set.Statement
	if len(versions) > 1 && versions[0] == set.Versions[0] {
		versions = versions[1:]
	}
	if len(versions) > 0 {
		seen, _ = layers.Strongest(versions)
	}
	var names []string
	if seen.Value != nil {
		e.attempt(func() bool {
			g := &given{at: siteOf(seen, seen.Value)}
			names = e.labelsIn(set, g, e.known(e.operand(g.at), "a set"))
			return names != nil
		})
	}
	return names
}
