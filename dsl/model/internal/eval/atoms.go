package eval

import (
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/dsl/syntax"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/label"
)

// An argumentValue is an evaluated argument of an atom.
type argumentValue struct {
	operand
	keyword string
}

func (e *Evaluator) callAtom(at site, eval func(site) *value) *value {
	stacks := at.Text == "hstack" || at.Text == "vstack"
	if stacks && len(at.Args) == 1 && at.Args[0].Kind == syntax.List {
		// The pieces need not be alike, in shape or in labels.
		if pieces, ok := operands(at, at.Args[0].Args, eval); ok {
			return e.stackPieces(at, pieces)
		}
		return nil
	}
	args, ok := make([]argumentValue, len(at.Args)), true
	for i, arg := range at.Args {
		where := positional(at.arg(i))
		if args[i].operand = (operand{eval(where), where}); arg.Kind == syntax.Keyword {
			args[i].keyword = arg.Text
		}
		ok = ok && args[i].value != nil
	}
	switch {
	case !ok:
		return nil
	case len(args) == 0:
		return e.applyAtom(at, at.Text, args)
	case stacks:
		return e.stackAtom(at, args)
	case at.Text == "transpose" && len(args) == 1:
		return e.transpose(at, args[0].operand)
	}
	return e.forgiving(args[0].operand, func(first operand) *value {
		args[0].operand = first
		return e.applyAtom(at, at.Text, args)
	})
}

func (e *Evaluator) applyAtom(at site, name string, args []argumentValue) *value {
	parts := make([]operand, len(args))
	for i, arg := range args {
		if parts[i] = arg.operand; (arg.value == nil || i == 0 || !arg.isText()) && !e.arithmetic(arg.operand) {
			return nil
		}
	}
	if !e.withinLimit(at, name, parts) {
		return nil
	}
	v := e.build(at, parts, func(parts []operand) *expr.Node {
		given := make([]expr.Arg, len(parts))
		for i, part := range parts {
			if given[i].Name = args[i].keyword; part.kind == textual {
				given[i].Text = part.strs[0]
			} else {
				given[i].Node = e.nodeOf(part)
			}
		}
		return expr.Call(name, given)
	})
	if v == nil || !slices.ContainsFunc(parts, func(x operand) bool { return x.axes != label.Axes{} }) {
		return v
	}
	labels, ok := atomCall{e, at, name, args, v.shape}.labels()
	if !ok {
		return nil
	}
	return v.labelled(labels)
}

// withinLimit checks the atoms whose result can be much larger than their arguments.
func (e *Evaluator) withinLimit(at site, name string, parts []operand) bool {
	ok := true
	switch {
	case name == "diag" && len(parts) > 0 && parts[0].shape.Rank() == 1:
		_, ok = e.newShape(at, parts[0].shape.Size(), parts[0].shape.Size())
	case (name == "outer" || name == "kron") && len(parts) == 2:
		_, ok = e.newShape(at, parts[0].shape.Size(), parts[1].shape.Size())
	}
	return ok
}

// stackAtom evaluates hstack and vstack, whose pieces come as one list or as
// several arguments.
func (e *Evaluator) stackAtom(at site, args []argumentValue) *value {
	var pieces []operand
	for _, arg := range args {
		if pieces = append(pieces, arg.operand); arg.keyword != "" {
			return e.fail(arg.site, "%s takes a list and no keyword, as in %[1]s([a, b])", at.Text)
		}
	}
	if list := pieces[0]; len(pieces) == 1 && list.shape.Rank() > 0 {
		pieces = e.rows(list)
	}
	return e.stackPieces(at, pieces)
}

func (e *Evaluator) stackPieces(at site, pieces []operand) *value {
	if at.Text == "hstack" && len(pieces) > 0 && !slices.ContainsFunc(pieces, func(x operand) bool { return x.kind != textual || x.shape.Rank() > 1 }) {
		return e.joinStrings(at, pieces)
	}
	if slices.ContainsFunc(pieces, func(x operand) bool { return !e.arithmetic(x) }) {
		return nil
	}
	v := e.build(at, pieces, func(pieces []operand) *expr.Node { return expr.Call(at.Text, []expr.Arg{{List: e.nodesOf(pieces)}}) })
	if v == nil || v.shape.Rank() > 2 {
		return v
	}
	labels, ok := e.stackedLabels(at, v.shape, pieces)
	if !ok {
		return nil
	}
	return v.labelled(labels)
}

func (e *Evaluator) joinStrings(at site, pieces []operand) *value {
	n := 0
	for _, piece := range pieces {
		n += piece.shape.Size()
	}
	if shape, ok := e.newShape(at, n); ok {
		return joined(shape, pieces)
	}
	return nil
}

// stackedLabels pairs the labels across the pieces, and joins those along them
// if all are cut from one set or file.
func (e *Evaluator) stackedLabels(at site, shape array.Shape, pieces []operand) (labels label.Axes, ok bool) {
	along := 0
	if at.Text == "hstack" {
		along = shape.Rank() - 1
	}
	var names []string
	var from *label.Source
	var first operand
	firstAxis := 0
	for _, piece := range pieces {
		offset := shape.Rank() - piece.shape.Rank()
		if own := along - offset; own >= 0 && piece.axes[own] != nil && (from == nil || piece.axes[own].Source == from) {
			names, from = append(names, piece.axes[own].Names...), piece.axes[own].Source
		}
		across := 1 - along - offset
		if shape.Rank() < 2 || across < 0 || piece.axes[across] == nil {
			continue
		}
		if first.value == nil {
			first, firstAxis, labels[1-along] = piece, across, piece.axes[across]
		} else if _, ok := e.pair(at, first, firstAxis, piece, across); !ok {
			return labels, false
		}
	}
	if from != nil && len(names) == shape.Dim(along) {
		labels[along] = &label.Axis{Names: names, Source: from}
	}
	return labels, true
}

// An atomCall is a call that has succeeded, and needs the labels of its result.
type atomCall struct {
	*Evaluator
	at    site
	name  string
	args  []argumentValue
	shape array.Shape
}

// param returns argument i, given by position or by its name in the atom's signature.
func (c atomCall) param(i int) operand {
	if i < len(c.args) && c.args[i].keyword == "" {
		return c.args[i].operand
	}
	if params := strings.Split(expr.Lookup(c.name).Params, ", "); i < len(params) {
		name, _, _ := strings.Cut(params[i], "=")
		return c.keyword(name)
	}
	return operand{}
}

func (c atomCall) keyword(name string) operand {
	for _, arg := range c.args {
		if strings.EqualFold(arg.keyword, name) {
			return arg.operand
		}
	}
	return operand{}
}

// axis returns the axis of x that the call works along, or -1 for all of a matrix.
func (c atomCall) axis(x operand) int {
	rank := x.shape.Rank()
	if given := c.keyword("axis"); given.value != nil && len(given.nums) == 1 && rank > 0 {
		return (int(given.nums[0]) + rank) % rank
	}
	if rank == 1 {
		return 0
	}
	return -1
}

func (c atomCall) labels() (labels label.Axes, ok bool) {
	if expr.Lookup(c.name).Group == expr.GroupElementwise || c.name == "multiply" {
		var parts []operand
		for _, arg := range c.args {
			parts = append(parts, arg.operand)
		}
		return c.pairAll(c.at, c.shape, parts...)
	}
	x := c.param(0)
	if x.value == nil {
		return labels, true
	}
	switch c.name {
	case "outer":
		if y := c.param(1); x.shape.Rank() == 1 && y.shape.Rank() == 1 {
			labels = label.Axes{x.axes[0], y.axes[0]}
		}
	case "diag":
		labels = c.diagonal(x)
	case "psd_root":
		labels[1] = x.axes[1]
	case "diff":
		labels = c.differences(x)
	case "reshape", "flatten", "kron", "convolve", "perspective", "cumsum", "cummax":
		if x.shape == c.shape {
			labels = x.axes
		}
	default:
		return c.reduction(x)
	}
	return labels, true
}

func (c atomCall) diagonal(x operand) label.Axes {
	switch {
	case x.shape.Rank() == 1 && c.shape.Dim(0) == x.shape.Dim(0):
		return label.Axes{x.axes[0], x.axes[0]}
	case c.shape == array.Of(x.shape.Dim(0)):
		return label.Axes{x.axes[0]}
	}
	return label.Axes{}
}

// differences keep the later label of each pair, as x[1:] - x[:-1] does.
func (c atomCall) differences(x operand) label.Axes {
	labels := x.axes
	for i, a := range labels[:x.shape.Rank()] {
		if lost := x.shape.Dim(i) - c.shape.Dim(i); a != nil && lost > 0 {
			labels[i] = &label.Axis{Names: a.Names[lost:], Source: a.Source}
		}
	}
	return labels
}

func (c atomCall) reduction(x operand) (labels label.Axes, ok bool) {
	along := c.axis(x)
	if along >= 0 && c.shape.Rank() == x.shape.Rank() {
		labels = x.axes
		labels[along] = nil
	} else if along >= 0 {
		labels = x.axes.Without(along)
	}
	switch weights := map[string]int{"geo_mean": 1, "power_mean": 2}[c.name]; {
	case weights > 0 && along >= 0 && c.param(weights).value != nil:
		_, ok = c.pair(c.at, x, along, c.param(weights), 0)
		return labels, ok
	case c.name == "quad_form":
		_, rows := c.pair(c.at, x, 0, c.param(1), 0)
		if rows {
			_, ok = c.pair(c.at, x, 0, c.param(1), 1)
		}
		return labels, ok
	case c.name == "quad_over_lin":
		result := operand{&value{shape: c.shape, axes: labels}, x.site}
		return c.pairAll(c.at, c.shape, result, c.param(1))
	}
	return labels, true
}
