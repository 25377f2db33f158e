package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/mip/internal/domain"
)

// roundByPropagation fixes the integer columns one by one, each as near to its target as the rows then
// allow, and leaves the others to the conic solver. It solves no LP, so it is the cheaper way to a first
// point where each LP needs many tangents. The columns that are most nearly rounded up go first, and
// a column is rounded up from the given fraction on.
func (t *tree) roundByPropagation(upFrom float64) {
	d := t.domain
	mark, x, order := d.Mark(), slices.Clone(t.x), slices.Clone(t.integers)
	defer d.Undo(mark)
	height := func(j int) float64 {
		if t.Upper[j]-t.Lower[j] == 1 {
			return x[j] - t.Lower[j]
		}
		return 1 - fractionality(x[j])
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(height(j), height(i)) })
	fix := func(j int, value float64) bool {
		before := d.Mark()
		if d.Tighten(domain.Change{Column: j, Lower: value, Upper: value}) && d.Propagate() {
			x[j] = value
			return true
		}
		d.Undo(before)
		return false
	}
	for _, j := range order {
		value := max(d.Lower[j], min(math.Floor(x[j]+1-upFrom), d.Upper[j]))
		if step := math.Copysign(1, x[j]-value); !fix(j, value) && !fix(j, value+step) && !fix(j, value-step) {
			return
		}
	}
	t.propose(x)
}
