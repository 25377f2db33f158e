package canon

import (
	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/num"
)

// An absorption records that an inequality was merged into a cone. With
// "rest − t ≥ 0" and "t ≥ ‖x‖" the only uses of t, the two become "rest ≥ ‖x‖".
type absorption struct {
	into  int32   // the cone's row
	ratio float64 // the multiple of the inequality that was added to it
}

// absorb merges each inequality from Constrain that bounds a single deferred column
// into that column's cone. It keeps the counts of entries by column current.
func (b *Builder) absorb(counts []int32, inObjective []bool) map[int32]absorption {
	if len(b.blocks) == 0 {
		return nil
	}
	candidates := map[int32]int32{} // column → inequality
	for _, row := range b.inequalities {
		if col, ok := b.soleDeferred(*b.rows.at(int(row))); ok && counts[col] == 2 && !inObjective[col] {
			candidates[col] = row
		}
	}
	if len(candidates) == 0 {
		return nil
	}
	absorbed := make(map[int32]absorption, len(candidates))
	first := 0
	for _, c := range b.cones {
		for i, direction := range recessionDirections(c.Kind) {
			head := *b.rows.at(first + i)
			if direction == 0 || countNonzero(head) != 1 {
				continue
			}
			col, ok := b.soleDeferred(head)
			row, wanted := candidates[col]
			if !ok || !wanted {
				continue
			}
			ratio := -coefficient(head, col) / coefficient(*b.rows.at(int(row)), col)
			if ratio*direction > 0 && num.IsFinite(ratio) {
				b.merge(first+i, int(row), col, ratio, counts)
				absorbed[row] = absorption{int32(first + i), ratio}
			}
		}
		first += c.Dim
	}
	return absorbed
}

var (
	firstRow     = []float64{1}
	firstTwoRows = []float64{1, 1}
	outerRows    = []float64{-1, 0, 1}
)

// recessionDirections gives, for a cone's leading rows, the direction in which
// each can move without end and stay in the cone. Only there can slack be added.
func recessionDirections(kind cone.Kind) []float64 {
	switch kind {
	case cone.SecondOrder:
		return firstRow
	case cone.RotatedSecondOrder, cone.Power:
		return firstTwoRows
	case cone.Exponential:
		return outerRows
	default:
		return nil
	}
}

func (b *Builder) merge(into, row int, col int32, ratio float64, counts []int32) {
	for _, t := range b.rows.at(row).Terms {
		if t.Value == 0 || t.Col == col {
			continue
		}
		if value := ratio * t.Value; value != 0 {
			b.addColumn(value, int(t.Col))
		} else {
			counts[t.Col]--
		}
	}
	*b.rows.at(into) = b.Take().Shift(b.rows.at(into).Const + ratio*b.rows.at(row).Const)
	counts[col] = 0
}

// soleDeferred returns the one deferred column that a uses, if there is just one.
func (b *Builder) soleDeferred(a Affine) (col int32, ok bool) {
	for _, t := range a.Terms {
		if t.Value != 0 && b.columns[t.Col].block >= 0 {
			if ok {
				return 0, false
			}
			col, ok = t.Col, true
		}
	}
	return col, ok
}

func countNonzero(a Affine) (n int) {
	for _, t := range a.Terms {
		if t.Value != 0 {
			n++
		}
	}
	return n
}

func coefficient(a Affine, col int32) float64 {
	for _, t := range a.Terms {
		if t.Col == col {
			return t.Value
		}
	}
	return 0
}
