package eval

import (
	"fmt"
	"slices"

	"github.com/cvxgo/cvxgo/dsl/data"
	"github.com/cvxgo/cvxgo/dsl/model/internal/datafile"
	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/dsl/syntax"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/label"
)

// rawOf returns the value given to d, before it is fitted to d's sizes. rowLabels,
// which may be nil, help to find the column that labels a table's rows. For data
// it also returns the array, which knows its cells.
func (e *Evaluator) rawOf(d *layers.Definition, g *given, rowLabels []string) (*value, *data.Array) {
	if g.broken {
		return nil, nil
	}
	if !g.isData() {
		v := e.demand(e.givenSlots[d], func(*layers.Definition) *value {
			return e.knownSparse(e.operand(g.at), "the value of "+d.Label)
		})
		return squeezed(v, d), nil
	}
	if g.matrix != nil {
		return squeezed(e.fromMatrix(*g.matrix, g.source(), g.fault), d), nil
	}
	a, err := g.array, error(nil)
	from := &label.Source{Name: "the value bound to " + d.Label}
	if g.file != nil {
		from = e.labelSource(g.file)
		a, err = e.fileArray(d, g, rowLabels)
	}
	var v *value
	if err == nil {
		v, err = e.fromArray(a, from, d.Word == "set" || d.Value != nil && d.Value.Kind == syntax.String)
	}
	if err != nil {
		return e.report(datafile.Fault(err, g.fault(""))), nil
	}
	if g.file != nil {
		e.noteOrder(g.file, a)
	}
	return squeezed(v, d), a
}

func (e *Evaluator) fileArray(d *layers.Definition, g *given, rowLabels []string) (*data.Array, error) {
	if g.json != nil && g.json == g.file.JSON {
		return g.file.Whole()
	} else if g.json != nil {
		return g.file.Field(d.Label)
	}
	set := ""
	if len(d.Shape) > 0 {
		if sizer := e.sizer(d, 0); sizer != nil && sizer.Word == "set" {
			set = sizer.Label
		}
	}
	return g.file.For(d, g.column, set, rowLabels)
}

// squeezed lets a table of one row or column stand for a vector, and one of one
// cell for a scalar.
func squeezed(v *value, d *layers.Definition) *value {
	rank := len(d.Shape)
	if d.Word == "set" {
		rank = 1
	}
	if v == nil || !v.fromFile || v.Shape.Rank() <= rank || v.Shape.Rank() > 2 {
		return v
	}
	flat := *v
	flat.node = nil
	switch {
	case rank == 0 && v.Shape.Size() == 1:
		flat.Shape, flat.axes = array.Shape{}, label.Axes{}
	case rank == 1 && v.Shape.Dim(1) == 1:
		flat.Shape, flat.axes = array.Of(v.Shape.Dim(0)), label.Axes{v.axes[0]}
	case rank == 1 && v.Shape.Dim(0) == 1:
		flat.Shape, flat.axes = array.Of(v.Shape.Dim(1)), label.Axes{v.axes[1]}
	}
	return &flat
}

// sizer returns the set or param whose bare name is size i of d, or nil.
func (e *Evaluator) sizer(d *layers.Definition, i int) *layers.Definition {
	if d.Shape[i].Kind != syntax.Name {
		return nil
	}
	return e.model.Lookup(layers.Values, d.Shape[i].Text, d.File)
}

// sizedAxis returns the first axis of d that sizer sizes, or -1.
func (e *Evaluator) sizedAxis(d, sizer *layers.Definition) int {
	for i := range d.Shape {
		if e.sizer(d, i) == sizer {
			return i
		}
	}
	return -1
}

// An extent is an axis of a given array, from which a set or a size can be taken.
type extent struct {
	length int
	labels *label.Axis
	param  *layers.Definition
	given  *given
}

// firstExtent returns the axis of the first given array that sizer sizes. If that
// has no labels, a later one of the same length may supply them. It fails if one
// of the arrays does.
func (e *Evaluator) firstExtent(sizer *layers.Definition, known []string, admit func(*given) bool) (first extent, ok bool) {
	for _, candidate := range e.sizedBy(sizer, admit) {
		d := candidate.param
		if first.param != nil && (first.labels != nil || sizer.Word != "set" || candidate.given.precedence == byDefault) {
			break
		}
		v, _ := e.rawOf(d, candidate.given, known)
		if v == nil {
			return first, false
		}
		for i := range d.Shape {
			if v.Shape.Rank() != len(d.Shape) || e.sizer(d, i) != sizer {
				continue
			}
			candidate.length, candidate.labels = v.Shape.Dim(i), v.axes[i]
			if first.param == nil || first.labels == nil && candidate.labels != nil && candidate.length == first.length {
				first = candidate
			}
		}
	}
	return first, true
}

// sizedBy lists the params that sizer sizes and whose values do not depend on
// it: inputs in their order, then assignments, then defaults.
func (e *Evaluator) sizedBy(sizer *layers.Definition, admit func(*given) bool) []extent {
	var found []extent
	for _, d := range e.model.Definitions {
		if d.Word != "param" || d.Faulty || e.sizedAxis(d, sizer) < 0 {
			continue
		}
		if g := e.givenOf(d); g != nil && admit(g) && (g.isData() || !e.behind(g.at)[sizer]) {
			found = append(found, extent{param: d, given: g})
		}
	}
	rank := func(g *given) int {
		if g.precedence >= byData {
			return g.order
		}
		return e.inputs + 2 - int(g.precedence)
	}
	slices.SortStableFunc(found, func(a, b extent) int { return rank(a.given) - rank(b.given) })
	return found
}

func (e *Evaluator) reportNoValue(d *layers.Definition) *value {
	if e.inputLost {
		return nil
	}
	fault := d.Spot().Faultf("the %s %s has no value", d.Word, d.Label)
	fault.Hint = fmt.Sprintf("assign it in a file (%s = …), or give it with --set %[1]s=… or --data", d.Label)
	if slices.ContainsFunc(e.model.Definitions, func(p *layers.Definition) bool { return p.Word == "param" && e.sizedAxis(p, d) >= 0 }) {
		if d.Word == "set" || d.Has("integer") {
			fault.Hint += ", or give an array that it sizes"
		} else {
			fault.Hint += ", or declare it integer so that it follows the array that it sizes"
		}
	}
	return e.report(fault)
}
