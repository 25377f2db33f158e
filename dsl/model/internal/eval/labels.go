package eval

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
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
	if a := v.axes[0]; v.kind == textual && v.Shape.Rank() == 1 && a != nil && slices.Equal(a.Names, v.strs) {
		return a
	}
	return nil
}

// setOf returns the labels as a value, which is how a set is held.
func setOf(a *label.Axis) *value {
	return texts(array.Of(len(a.Names)), a.Names).labelled(label.Axes{a})
}

// subscript writes the index of an entry, with labels where there are any.
func (v *value) subscript(entry int) string {
	if v.isScalar() {
		return ""
	}
	var parts []string
	for i, at := range v.Shape.Unravel(entry) {
		if a := v.axes[i]; a != nil {
			parts = append(parts, quote(a.Names[at]))
		} else {
			parts = append(parts, strconv.Itoa(at))
		}
	}
	return "[" + strings.Join(parts, ", ") + "]"
}

// pair checks that axis a of x and axis b of y may be matched by position.
func (e *Evaluator) pair(at site, x operand, a *label.Axis, y operand, b *label.Axis) bool {
	if label.Agree(a, b) {
		return true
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
	return false
}

func hasLabels(args []operand) bool {
	return slices.ContainsFunc(args, func(x operand) bool { return x.value != nil && x.axes != label.Axes{} })
}

func labelOperands(args []operand) []label.Operand {
	all := make([]label.Operand, len(args))
	for i, x := range args {
		if x.value != nil {
			all[i] = label.Operand{Shape: x.Shape, Axes: x.axes}
		}
	}
	return all
}

// labelBy gives a result the labels that a rule derives from the arguments, unless it finds a mismatch.
func (e *Evaluator) labelBy(at site, rule label.Rule, v *value, axis int, args []operand) *value {
	if v == nil || !hasLabels(args) {
		return v
	}
	c := &label.Call{Args: labelOperands(args), Result: label.Operand{Shape: v.Shape, Axes: v.axes}, Axis: axis}
	labels := rule(c)
	if m := c.Mismatch; m != nil && !e.pair(at, args[m.X], m.A, args[m.Y], m.B) {
		return nil
	}
	return v.labelled(labels)
}

// paired gives an elementwise result the labels of its operands.
func (e *Evaluator) paired(at site, v *value, parts ...operand) *value {
	return e.labelBy(at, label.Elementwise, v, array.AllAxes, parts)
}

// applyRule labels the result of a function, whose arguments are in the order of its parameters.
func (e *Evaluator) applyRule(at site, f *expr.Atom, v *value, args []operand) *value {
	if v == nil || !hasLabels(args) {
		return v
	}
	axis, rank := array.AllAxes, args[0].Shape.Rank()
	if i := f.Position("axis"); i >= 0 && args[i].value != nil && len(args[i].Data) == 1 && rank > 0 {
		axis = (int(math.Round(args[i].Data[0])) + rank) % rank
	} else if rank == 1 {
		axis = 0
	}
	return e.labelBy(at, f.Labels, v, axis, args)
}
