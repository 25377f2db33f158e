package eval

import (
	"slices"

	"github.com/cvxgo/cvxgo/dsl/syntax"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/label"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// callOnBlocks calls an atom whose argument is a list of rows of blocks.
func (e *Evaluator) callOnBlocks(at site, atom *expr.Atom, eval func(site) *value) *value {
	refuse := func(where site) *value {
		return e.fail(where, "%s takes one list of rows, each a list of blocks, as in %[1]s([[A, B], [B.T, C]])", atom.Name)
	}
	if len(at.Args) != 1 || at.Args[0].Kind == syntax.Keyword {
		return refuse(at)
	}
	isJoined := false
	// A list that is written out is not stacked, which would pair the labels of unlike blocks.
	itemsOf := func(list operand, depth int) []operand {
		if list.value == nil && list.Kind == syntax.List && len(list.Args) > 0 {
			return seq.Make(len(list.Args), func(i int) operand { return operand{site: list.arg(i)} })
		}
		if list.value == nil {
			if list.value = eval(list.site); list.value == nil {
				return nil
			}
		}
		switch rank := list.Shape.Rank(); {
		case rank == 0 || list.Shape.Dim(0) == 0 || list.kind != ragged && rank < depth:
			refuse(list.site)
			return nil
		case list.kind == ragged:
		case rank == depth: // Blocks that are all scalars are joined already.
			isJoined = depth == 2
			return []operand{list}
		}
		return e.rows(list)
	}
	var rows [][]operand
	for _, row := range itemsOf(operand{site: at.arg(0)}, 2) {
		blocks := []operand{row}
		if !isJoined {
			blocks = itemsOf(row, 1)
		}
		for j := range blocks {
			if blocks[j].value == nil {
				blocks[j].value = eval(blocks[j].site)
			}
		}
		if rows = append(rows, blocks); blocks == nil || slices.ContainsFunc(blocks, func(x operand) bool { return !e.arithmetic(x) }) {
			return nil
		}
	}
	if rows == nil {
		return nil
	}
	v := e.build(at, slices.Concat(rows...), func(blocks []operand) *expr.Node {
		args := make([]expr.Arg, len(rows))
		for i, row := range rows {
			args[i].List, blocks = e.nodesOf(blocks[:len(row)]), blocks[len(row):]
		}
		return atom.Call(args)
	})
	if v == nil || !e.blocksAgree(at, rows) {
		return nil
	}
	return v
}

// blocksAgree pairs the rows of blocks that stand side by side, and the columns of those that stand one above another.
func (e *Evaluator) blocksAgree(at site, rows [][]operand) bool {
	type line struct{ axis, start, length int }
	type labelled struct {
		operand
		labels *label.Axis
	}
	first := map[line]labelled{}
	for i, row := range rows {
		isTall := slices.ContainsFunc(row, func(x operand) bool { return x.Shape.Rank() == 2 && x.Shape.Dim(0) != 1 })
		for j, block := range row {
			axes := block.axes
			if block.Shape.Rank() == 1 && !isTall {
				axes = label.Axes{nil, axes[0]}
			}
			for axis, own := range axes[:2] {
				if own == nil {
					continue
				}
				key := line{axis, [...]int{i, j}[axis], len(own.Names)}
				if other, ok := first[key]; !ok {
					first[key] = labelled{block, own}
				} else if !e.pair(at, other.operand, other.labels, block, own) {
					return false
				}
			}
		}
	}
	return true
}
