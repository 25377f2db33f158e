package eval

import (
	"slices"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/nearest"
)

// An axis holds the labels along one axis of an array.
type axis struct {
	names []string
	// home is the set or file that the labels are cut from.
	home *home
	// positions is built on demand, and holds repeated for a label that is.
	positions map[string]int
}

// A home is compared by its address.
type home struct{ name string }

const repeated = -1

// axes holds nil for an axis without labels.
type axes [array.MaxRank]*axis

func (a *axis) find(label string) (position int, found bool) {
	if a.positions == nil {
		a.positions = make(map[string]int, len(a.names))
		for i, name := range a.names {
			if _, seen := a.positions[name]; seen {
				i = repeated
			}
			a.positions[name] = i
		}
	}
	position, found = a.positions[label]
	return position, found
}

// cut returns the labels at some positions.
func (a *axis) cut(positions []int) *axis {
	if a == nil {
		return nil
	}
	names := make([]string, len(positions))
	for i, at := range positions {
		names[i] = a.names[at]
	}
	return &axis{names: names, home: a.home}
}

// suggest returns the nearest label, or else the first few.
func (a *axis) suggest(label string) string {
	if match, ok := nearest.Match(label, a.names); ok {
		return "did you mean " + quote(match) + "?"
	}
	if len(a.names) == 0 {
		return "it is empty"
	}
	return "it has " + quoteAll(a.names)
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
func (v *value) ownAxis() *axis {
	if a := v.axes[0]; v.kind == textual && v.shape.Rank() == 1 && a != nil && slices.Equal(a.names, v.strs) {
		return a
	}
	return nil
}

// members returns the labels as a value, which is how a set is held.
func (a *axis) members() *value {
	return texts(array.Of(len(a.names)), a.names).labelled(axes{a})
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
			parts = append(parts, quote(a.names[at]))
		} else {
			parts = append(parts, strconv.Itoa(at))
		}
	}
	return "[" + strings.Join(parts, ", ") + "]"
}

// pair checks that axis i of x and axis j of y may be matched by position, and
// returns the labels that they share.
func (e *Evaluator) pair(at site, x operand, i int, y operand, j int) (*axis, bool) {
	a, b := x.axes[i], y.axes[j]
	switch {
	case a == nil:
		return b, true
	case b == nil, a.home == b.home, len(a.names) != len(b.names), slices.Equal(a.names, b.names):
		return a, true
	}
	k := 0
	for a.names[k] == b.names[k] {
		k++
	}
	fault := at.fault("the labels of %s and %s differ: at position %d one has %s (from %s) and the other %s (from %s)",
		x.quoted(), y.quoted(), k, quote(a.names[k]), a.home.name, quote(b.names[k]), b.home.name)
	fault.Hint = "check for a missing .T, or drop the labels with [v for v in a] if pairing by position is meant"
	if _, found := b.find(a.names[k]); found {
		fault.Hint = "put them in one order by indexing one with the labels of the other, as in b[labels(a)]"
	}
	e.report(fault)
	return nil, false
}

// pairAll returns the labels of an elementwise operation of the given shape.
func (e *Evaluator) pairAll(at site, shape array.Shape, parts ...operand) (labels axes, ok bool) {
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

func (a axes) reversed(rank int) axes {
	slices.Reverse(a[:rank])
	return a
}

func (a axes) without(axis int) (rest axes) {
	copy(rest[:], a[:axis])
	copy(rest[axis:], a[axis+1:])
	return rest
}
