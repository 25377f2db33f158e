package dsl

import (
	"cmp"
	"slices"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/label"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// BMat returns the matrix with these rows of blocks. A vector is a column beside a matrix of its
// height, and otherwise a row. A scalar is 1×1, but the scalar 0 fills a block of any size.
func BMat(rows ...[]Expr) Expr {
	lengths := seq.Map(rows, func(row []Expr) int { return len(row) })
	return build(func(nodes []*expr.Node) *expr.Node {
		args := make([]expr.Arg, len(lengths))
		for i, length := range lengths {
			args[i].List, nodes = append([]*expr.Node{}, nodes[:length]...), nodes[length:]
		}
		return bmatAtom.Call(args)
	}, slices.Concat(rows...)...)
}

var bmatAtom = expr.Register(&expr.Atom{
	Name: "bmat", Group: expr.GroupAffine, Params: "rows...", Rules: keepsCurvature,
	Blocks: true, Labels: label.OfResult,
	Doc: "The matrix with these rows of blocks, as in bmat([[A, B], [B.T, C]]). " +
		"A vector is a column beside a matrix of its height, and otherwise a row. A scalar is 1×1, but 0 fills a block of any size.",
	Build: func(c *expr.Arguments) *expr.Node {
		var rows [][]*expr.Node
		for _, arg := range c.Given("rows") {
			if rows = append(rows, arg.List); arg.Node != nil {
				rows[len(rows)-1] = []*expr.Node{arg.Node}
			} else if len(arg.List) == 0 {
				return expr.Failf("each row of bmat must be a list of at least one block")
			}
		}
		for i, row := range rows {
			rows[i] = seq.Map(row, func(block *expr.Node) *expr.Node { return asBlock(block, heightOf(row)) })
		}
		if misfit(rows) != nil {
			fillZeros(rows)
		}
		if bad := cmp.Or(expr.Spoiled(slices.Concat(rows...)...), misfit(rows)); bad != nil {
			return bad
		}
		bands := seq.Map(rows, func(row []*expr.Node) *expr.Node { return concatenate(c, row, 1, 2) })
		if bad := expr.Spoiled(bands...); bad != nil {
			return bad
		}
		return concatenate(c, bands, 0, 2)
	},
})

// heightOf returns the height of the first matrix in a row of blocks, or 1.
func heightOf(row []*expr.Node) int {
	for _, block := range row {
		if block.Shape().Rank() == 2 {
			return block.Shape().Dim(0)
		}
	}
	return 1
}

// asBlock makes a vector a column or a row, as the height of its neighbours asks.
func asBlock(block *expr.Node, height int) *expr.Node {
	switch s := block.Shape(); {
	case s.Rank() != 1:
		return block
	case height == 1:
		return expr.Alias(expr.Reshape(block, array.Of(1, s.Size())), block.String(), block.Source())
	default:
		return expr.Alias(expr.Reshape(block, array.Of(s.Size(), 1)), block.String(), block.Source())
	}
}

func sizesOfBlock(block *expr.Node) (height, width int) {
	if s := block.Shape(); s.Rank() >= 2 {
		return s.Dim(0), s.Dim(1)
	}
	return 1, 1
}

// misfit returns a bad node unless the blocks of each row have one height, and the rows one width.
func misfit(rows [][]*expr.Node) *expr.Node {
	widths := make([]int, len(rows))
	for i, row := range rows {
		first, _ := sizesOfBlock(row[0])
		for _, block := range row {
			height, width := sizesOfBlock(block)
			if widths[i] += width; block.Shape().Rank() == array.MaxRank {
				return expr.Failf("a block of bmat is a scalar, a vector or a matrix, but %s", block.Sized())
			} else if height != first {
				return expr.Failf("the blocks in row %d of bmat must have one height, but %s and %s", i, row[0].Sized(), block.Sized()).
					Hintf("look for a missing transpose; a multiple of the identity is written t * eye(n)")
			}
		}
		if widths[i] != widths[0] {
			return expr.Failf("the rows of bmat must have one width, but row 0 has %d columns and row %d has %d", widths[0], i, widths[i]).
				Hintf("look for a missing transpose; a multiple of the identity is written t * eye(n)")
		}
	}
	return nil
}

// fillZeros gives each scalar 0 the height of its row, and the width of another block in its column.
func fillZeros(rows [][]*expr.Node) {
	isZero := func(n *expr.Node) bool { return n.IsConstant() && n.Shape().Rank() == 0 && n.Float() == 0 }
	for _, row := range rows {
		for j, block := range row {
			if !isZero(block) {
				continue
			}
			width := 1
			if i := slices.IndexFunc(rows, func(other []*expr.Node) bool { return len(other) == len(row) && !isZero(other[j]) }); i >= 0 {
				_, width = sizesOfBlock(rows[i][j])
			}
			shape, err := expr.LimitOf(row...).NewShape(heightOf(row), width)
			if err != nil {
				row[j] = expr.Fail(err)
			} else {
				row[j] = expr.Constant(array.Full(shape, 0))
			}
		}
	}
}
