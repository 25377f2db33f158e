package eval

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/dsl/data"
	"github.com/cvxgo/cvxgo/dsl/model/internal/datafile"
	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/dsl/syntax"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/label"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// anySize stands for the size ":".
const anySize = -1

// A paramValue is a given value on its way to a param's declared shape.
type paramValue struct {
	*Evaluator
	param  *layers.Definition
	given  *given
	dims   []int
	labels label.Axes
	raw    *value
	// cells is the data behind raw, or nil.
	cells *data.Array
}

func (e *Evaluator) param(d *layers.Definition) *value {
	f := paramValue{Evaluator: e, param: d, given: e.givenOf(d)}
	if f.given == nil {
		return e.sizeFromData(d)
	}
	var ok bool
	if f.dims, f.labels, ok = e.declaredSizes(d); !ok {
		return nil
	}
	var rowLabels []string
	if f.labels[0] != nil {
		rowLabels = f.labels[0].Names
	}
	if f.raw, f.cells = e.rawOf(d, f.given, rowLabels); f.raw == nil || !f.checkAttributes() {
		return nil
	}
	v := f.fit()
	if v == nil {
		return nil
	}
	return e.named(d, v)
}

func (e *Evaluator) declaredSizes(d *layers.Definition) (dims []int, labels label.Axes, ok bool) {
	dims, ok = make([]int, len(d.Shape)), true
	for i, x := range d.Shape {
		good := true
		if dims[i] = anySize; x.Kind != syntax.Slice {
			dims[i], labels[i], good = e.size(e.operand(siteOf(d.Statement, x)))
		}
		ok = ok && good
	}
	return dims, labels, ok
}

func (e *Evaluator) sizeFromData(d *layers.Definition) *value {
	if len(d.Shape) == 0 && d.Has("integer") {
		from, ok := e.firstExtent(d, nil, anyGiven)
		if !ok {
			return nil
		}
		if from.param != nil {
			return scalar(float64(from.length))
		}
	}
	return e.reportNoValue(d)
}

func (f *paramValue) refuse(format string, args ...any) *value {
	return f.report(f.given.fault(format, args...))
}

// declared writes the param's name and shape as its statement has them.
func (f *paramValue) declared() string {
	sizes := seq.Map(f.param.Shape, func(x *syntax.Expr) string { return f.param.File.At(x).Text() })
	return f.param.Label + "[" + strings.Join(sizes, ", ") + "]"
}

func (f *paramValue) fit() *value {
	rank, v := len(f.dims), f.raw
	switch {
	case rank == 0 && v.isScalar():
		return &value{kind: v.kind, Array: v.Array, extra: v.extra}
	case rank == 0:
		return f.refuse("%s is declared (%s) as a single value, but %s is %s; to take an array, declare a shape, as in param %[1]s[%[5]s]",
			f.param.Label, f.param.Spot(), f.given.source(), v.describe(), strings.Repeat(", :", v.Shape.Rank())[2:])
	case v.isScalar() && slices.Contains(f.dims, anySize):
		return f.refuse("%s takes its size from its value, so one number cannot fill it; give a list, or use full", f.declared())
	case v.isScalar():
		return f.spread(siteOf(f.param.Statement, f.param.Name), v, f.dims).labelled(f.labels)
	case v.Shape.Rank() != rank:
		return f.refuse("%s needs %s, but %s is %s%s", f.declared(), [...]string{1: "a vector", "a matrix", "three axes"}[rank],
			f.given.source(), describeShape(v.Shape), f.rankHint())
	}
	v = v.labelled(f.impliedLabels())
	labels := v.axes
	for i := 0; i < rank && v != nil; i++ {
		if v = f.fitAxis(v, i); f.labels[i] != nil {
			labels[i] = f.labels[i]
		}
	}
	if v == nil {
		return nil
	}
	return &value{kind: v.kind, Array: v.Array, axes: labels, extra: v.extra}
}

func (f *paramValue) rankHint() string {
	switch {
	case f.given.file == nil || f.given.json != nil:
		return ""
	case len(f.dims) == 3:
		return "; a table has only two, so use JSON, or reshape(read(file), …)"
	case len(f.dims) == 1:
		return "; name one column " + f.param.Label + ", or pick it with read(file, column)"
	}
	return "; to bind a whole table, write --data " + f.param.Label + "=" + f.given.file.Path
}

// impliedLabels returns the raw value's labels, with those that go without saying.
func (f *paramValue) impliedLabels() label.Axes {
	labels := f.raw.axes
	for i := range f.dims {
		set := f.sizer(f.param, i)
		if labels[i] != nil || set == nil || set.Word != "set" {
			continue
		}
		// A square table with a header row only has its rows in the same order.
		for j := range f.dims {
			if f.sizer(f.param, j) == set && f.raw.axes[j] != nil && f.raw.Shape.Dim(j) == f.raw.Shape.Dim(i) {
				labels[i] = f.raw.axes[j]
			}
		}
		if labels[i] == nil && f.given.precedence == byDefault && f.isWrittenOut(f.given.at, set) {
			if names := f.defaultLabels(f.param, set); len(names) == f.raw.Shape.Dim(i) {
				labels[i] = &label.Axis{Names: names, Source: &label.Source{Name: "the default of " + set.Label}}
			}
		}
	}
	return labels
}

// isWrittenOut reports whether a default is a list in the text, rather than
// something that follows the set.
func (e *Evaluator) isWrittenOut(at site, set *layers.Definition) bool {
	if at.Kind == syntax.List {
		return true
	}
	behind := e.behind(at)
	if behind[set] {
		return false
	}
	written := holdsList(at.Expr)
	for d := range behind {
		written = written || d.Word == "let" && holdsList(d.Value)
	}
	return written
}

func holdsList(x *syntax.Expr) bool {
	switch {
	case x == nil:
		return false
	case x.Kind == syntax.Call && (x.Text == "zeros" || x.Text == "ones" || x.Text == "full"):
		return false
	}
	return x.Kind == syntax.List || slices.ContainsFunc(x.Args, holdsList)
}

// fitAxis matches one axis by label if both sides have labels, and else by length.
func (f *paramValue) fitAxis(v *value, i int) *value {
	have, want := v.axes[i], f.labels[i]
	if have == nil || want == nil {
		if f.dims[i] != anySize && f.dims[i] != v.Shape.Dim(i) {
			return f.wrongLength(i)
		}
		return v
	}
	if slices.Equal(have.Names, want.Names) {
		return v
	}
	positions := make([]int, len(want.Names))
	for k, name := range want.Names {
		var found bool
		if positions[k], found = have.FindInAnyCase(name); !found {
			return f.missingLabel(v, i, name)
		}
		if found := positions[k]; found != label.Repeated && have.Names[found] != name {
			if _, taken := want.Find(have.Names[found]); taken {
				return f.missingLabel(v, i, name)
			}
		}
		if positions[k] == label.Repeated {
			return f.refuse("%s has the label %s more than once, so %s cannot be matched to it; keep one", f.given.source(), quote(name), f.declared())
		}
	}
	selectors := make([]array.Selector, i+1)
	selectors[i] = array.List(positions)
	if v.IsSparse() {
		picked, err := f.limits.Entries.Select(v.Array, selectors...)
		if err != nil {
			return f.refuse("%v", err)
		}
		return &value{kind: v.kind, Array: picked, axes: v.axes}
	}
	view, err := array.Whole(v.Shape).Select(f.limits.Entries, selectors...)
	if err != nil {
		return f.refuse("%v", err)
	}
	return v.view(view).labelled(v.axes)
}

func (f *paramValue) wrongLength(i int) *value {
	what := "entries"
	if len(f.dims) == 2 {
		what = [...]string{"rows", "columns"}[i]
	} else if len(f.dims) > 2 {
		what = fmt.Sprintf("entries on axis %d", i)
	}
	fault := f.given.fault("%s needs %d %s, but %s has %d", f.declared(), f.dims[i], what, f.given.source(), f.raw.Shape.Dim(i))
	switch sizer := f.sizer(f.param, i); {
	case len(f.dims) == 2 && f.raw.Shape.Dim(0) == f.dims[1] && f.raw.Shape.Dim(1) == f.dims[0]:
		fault.Hint = "its rows and columns seem to be swapped"
	case f.given.precedence == byDefault:
		fault.Hint = "give " + f.param.Label + " a value of that size"
	case sizer != nil && sizer.IsData():
		fault.Hint = "give " + sizer.Label + " a value that agrees, or change the data"
	}
	return f.report(fault)
}

func (f *paramValue) missingLabel(v *value, i int, name string) *value {
	have, want := v.axes[i], f.labels[i]
	fault := f.given.fault("%s has no entry for the label %s of %s, which %s needs", f.given.source(), quote(name), want.Source.Name, f.declared())
	fault.Hint = suggestLabel(have.Names, name)
	if f.given.precedence == byDefault {
		fault.Hint = "it is written for " + quoteAll(have.Names) + ", so give " + f.param.Label + " a value for the new labels"
	} else if len(f.dims) == 2 && v.axes[1-i] != nil && slices.Contains(v.axes[1-i].Names, name) {
		fault.Hint = "its rows and columns seem to be swapped"
	}
	return f.report(fault)
}

// checkAttributes holds the raw value to the param's attributes, and rounds an
// integer param's entries exactly.
func (f *paramValue) checkAttributes() bool {
	for _, attribute := range f.param.Attributes {
		if f.raw.kind == textual {
			f.refuse("%s is declared %s, but %s is %s", f.param.Label, attribute.Text, f.given.source(), f.raw.describe())
			return false
		}
		if i := f.raw.Find(func(x float64) bool { return !meets(x, attribute.Text) }); i >= 0 {
			problem := fmt.Sprintf("%s is declared %s, but %s is %s", f.param.Label, attribute.Text, f.param.Label+f.raw.subscript(i), formatNumber(f.raw.At(i)))
			if f.cells != nil && f.given.file != nil {
				f.report(datafile.Fault(f.cells.Errorf(i, "%s", problem), layers.Fault{}))
			} else {
				f.refuse("%s", problem)
			}
			return false
		}
	}
	if f.param.Has("integer") {
		f.raw = f.mapped(f.given.at, operand{f.raw, f.given.at}, math.Round)
	}
	return f.raw != nil
}

func meets(x float64, attribute string) bool {
	switch attribute {
	case "nonneg":
		return !(x < 0)
	case "nonpos":
		return !(x > 0)
	}
	_, whole := wholeNumber(x)
	return whole || math.IsNaN(x) && !isUntraced(x)
}
