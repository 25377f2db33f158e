package eval

import (
	"slices"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/label"
	"github.com/cvxgo/cvxgo/internal/nearest"
)

// suggestLabel returns the nearest label, or else the first few.
func suggestLabel(names []string, name string) string {
	if match, ok := nearest.Match(name, names); ok {
		return "did you mean " + quote(match) + "?"
	}
	if len(names) == 0 {
		return "it is empty"
	}
	return "it has " + quoteAll(names)
}

func quoteAll(names []string) string {
	const shown = 8
	quoted := make([]string, len(names))
	for i := range min(len(names), shown) {
		quoted[i] = quote(names[i])
	}
	return layers.Enumerate(quoted)
}

// ownAxis returns the axis of a set or a part of one, whose labels are its entries.
func (v *value) ownAxis() *label.Axis {
	if a := v.axes[0]; v.kind == textual && v.shape.Rank() == 1 && a != nil && slices.Equal(a.Names, v.strs) {
		return a
	}
	return nil
}

// setOf returns the labels as a value, which is how a set is held.
func setOf(a *label.Axis) *value {
	return texts(array.Of(len(a.Names)), a.Names).labelled(label.Axes{a})
}

func counting(n int) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = strconv.Itoa(i)
	}
	return names
}

// subscript writes the index of an entry, with labels where there are any.
func (v *value) subscript(entry int) string {
	if v.isScalar() {
		return ""
	}
	var parts []string
	for i, at := range v.shape.Unravel(entry) {
		if a := v.axes[i]; a != nil {
			parts = append(parts, quote(a.Names[at]))
		} else {
			parts = append(parts, strconv.Itoa(at))
		}
	}
	return "[" + strings.Join(parts, ", ") + "]"
}

// pair checks that axis i of x and axis j of y may be matched by position, and
// returns the labels that they share.
func (e *Evaluator) pair(at site, x operand, i int, y operand, j int) (*label.Axis, bool) {
	a, b := x.axes[i], y.axes[j]
	switch {
	case a == nil:
		return b, true
	case b == nil, a.Source == b.Source, len(a.Names) != len(b.Names), slices.Equal(a.Names, b.Names):
		return a, true
	}
	k := 0
	for a.Names[k] == b.Names[k] {
		k++
	}
	fault := at.fault("the labels of %s and %s differ: at position %d one has %s (from %s) and the other %s (from %s)",
		x.quoted(), y.quoted(), k, quote(a.Names[k]), a.Source.Name, quote(b.Names[k]), b.Source.Name)
	fault.Hint = "check for a missing .T, or drop the labels with [v for v in a] if pairing by position is meant"
	if _, found := b.Find(a.Names[k]); found {
		fault.Hint = "put them in one order by indexing one with the labels of the other, as in b[labels(a)]"
	}
	e.report(fault)
	return nil, false
}

// pairAll returns the labels of an elementwise operation of the given shape.
func (e *Evaluator) pairAll(at site, shape array.Shape, parts ...operand) (labels label.Axes, ok bool) {
	for i := range shape.Rank() {
		var first operand
		firstAxis := 0
		for _, part := range parts {
			own := i - shape.Rank() + part.shape.Rank()
			if own < 0 || part.axes[own] == nil || part.shape.Dim(own) != shape.Dim(i) {
				continue
			}
			if first.value == nil {
				first, firstAxis, labels[i] = part, own, part.axes[own]
			} else if _, ok := e.pair(at, first, firstAxis, part, own); !ok {
				return labels, false
			}
		}
	}
	return labels, true
}

// paired gives a fresh elementwise result the labels of its operands.
func (e *Evaluator) paired(at site, v *value, parts ...operand) *value {
	if v == nil {
		return nil
	}
	labels, ok := e.pairAll(at, v.shape, parts...)
	if !ok {
		return nil
	}
	v.axes = labels
	return v
}
