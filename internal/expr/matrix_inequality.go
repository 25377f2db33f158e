package expr

import (
	"fmt"
	"strings"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/symmetric"
)

// MatrixLessEq returns a << b: that b − a is positive semidefinite.
func MatrixLessEq(a, b *Node) *Constraint { return relateMatrices(IsAtMost, "<<", a, b) }

// MatrixGreaterEq returns a >> b: that a − b is positive semidefinite.
func MatrixGreaterEq(a, b *Node) *Constraint { return relateMatrices(IsAtLeast, ">>", b, a) }

// MatrixBetween returns lo << x << hi.
func MatrixBetween(lo, x, hi *Node) *Constraint { return relateMatrices(IsBetween, "<<", lo, x, hi) }

func relateMatrices(relation Relation, symbol string, sides ...*Node) *Constraint {
	bad := Spoiled(sides...)
	for i := 1; i < len(sides) && bad == nil; i++ {
		left, right := sides[i-1], sides[i]
		if relation == IsAtLeast {
			left, right = right, left
		}
		bad = checkMatrixSides(left, right, symbol)
	}
	if bad != nil {
		return &Constraint{relation: relation, sides: [3]*Node{bad}}
	}
	c := relate(relation, sides...)
	c.matrix = true
	return c
}

// checkMatrixSides returns a bad node unless two good nodes can stand on either side of a matrix inequality.
func checkMatrixSides(left, right *Node, symbol string) *Node {
	entrywise := symbol[:1] + "="
	for _, side := range []*Node{left, right} {
		if side.IsSquare() || side.shape.Rank() == 0 && left.shape != right.shape {
			continue
		}
		bad := Failf("the sides of %s must be square matrices, but %s", symbol, side.Sized())
		if side.shape.Rank() == array.MaxRank {
			return bad.Hintf("for a stack of matrices write a family, with a for clause")
		}
		return bad.Hintf("to compare entry by entry, write %s", entrywise)
	}
	matrix, other := left, right
	if left.shape.Rank() == 0 {
		matrix, other = right, left
	}
	switch {
	case other.shape.Rank() == 0 && (other.op != opConstant || other.number != 0):
		return Failf("a scalar side of %s must be 0, since %s could mean a multiple of the identity or a matrix full of it", symbol, other).
			Hintf("write %s * eye(%d) to bound the eigenvalues, or use %s to bound the entries", other.operand(), matrix.shape.Dim(0), entrywise)
	case other.shape.Rank() == 0:
		return CheckSymmetric(matrix, fmt.Sprintf("%s, as a side of %s,", matrix, symbol))
	case left.shape != right.shape:
		return Failf("the sides of %s must have one size, but %s and %s", symbol, left.Sized(), right.Sized())
	}
	if bad := CheckDense(left, right); bad != nil {
		return bad
	}
	// The difference is not folded, so that rounding is judged against the sides.
	difference := derive(opSub, left.shape, left, right)
	difference.curv |= right.curv
	return CheckSymmetric(difference, "the difference of the sides of "+symbol)
}

// IsMatrix reports whether the constraint orders symmetric matrices by their eigenvalues, and not entry by entry.
func (c *Constraint) IsMatrix() bool { return c.matrix }

// HasMirroredEntries reports whether the constraint is a square matrix that holds a
// symmetric variable, so that an entry may say the same as its mirror image.
func (c *Constraint) HasMirroredEntries(part int) bool {
	return (c.sides[part].flags|c.sides[part+1].flags)&holdsSymmetric != 0 && c.shape.Rank() == 2 && c.shape.Dim(0) == c.shape.Dim(1)
}

// MatrixShortfall returns by how much a comparison of a matrix inequality fails,
// or 0 if an error of this share of its terms explains that.
func (e *Evaluator) MatrixShortfall(c *Constraint, part int, share float64) float64 {
	return symmetric.Shortfall(e.Slack(c, part), times(share, e.SlackSizes(c, part)), c.shape.Dim(0))
}

const schurHint = "a square may be stated by Schur's complement: C >> B.T @ inv(A) @ B is bmat([[A, B], [B.T, C]]) >> 0"

func (c *Constraint) matrixRequirements(headline string) []requirement {
	var all []requirement
	for _, side := range c.sides[:c.Parts()+1] {
		all = append(all, requirement{side, Affine, headline, "both sides of " + c.symbol(), schurHint})
	}
	return all
}

// entrywiseNote tells of an inequality, entry by entry, that reads like a matrix inequality, or is nil. Bounds on a
// variable do not, unless they are a multiple of the identity, or 0 in a problem that has nothing semidefinite.
func (c *Constraint) entrywiseNote(hasCone bool) *Error {
	if c.Bad() || c.matrix || c.relation > IsAtLeast || !c.HasMirroredEntries(0) || !c.IsLinear(0) || c.shape.Size() < 2 {
		return nil
	}
	matrix, bound := c.sides[0].bare(), c.sides[1].bare()
	if matrix.op == opConstant {
		matrix, bound = bound, matrix
	}
	isZero := bound.op == opConstant && bound.sign == Zero
	switch {
	case checkMatrixSides(c.sides[0], c.sides[1], "<<") != nil:
		return nil
	case matrix.holdsPlainProduct(deepestTraced), isZero && !hasCone, !isZero && bound.isScaledIdentity():
	default:
		return nil
	}
	return &Error{
		Source: c.Source, Cause: fmt.Sprintf("%s compares entry by entry", c),
		Hint: fmt.Sprintf("if the difference is meant to be semidefinite, write %s for %s", strings.Repeat(c.symbol()[:1], 2), c.symbol()),
	}
}

func (n *Node) isScaledIdentity() bool {
	if n.op != opConstant || !n.IsSquare() {
		return false
	}
	a := n.Array()
	for position, v := range a.Nonzeros {
		if position%(n.shape.Dim(0)+1) != 0 || v != a.At(0) {
			return false
		}
	}
	return a.CountNonzeros() == n.shape.Dim(0)
}
