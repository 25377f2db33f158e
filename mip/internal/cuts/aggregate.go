package cuts

import (
	"math"
	"slices"
)

// maxAggregated is the most rows in one sum.
const maxAggregated = 6

// separateAggregations starts from each row of the model, and adds others that
// cancel continuous columns far from their bounds, rounding the sum at each step.
func (s *Separator) separateAggregations() {
	limit := s.budget()
	used := make([]int, 0, maxAggregated)
	for range s.modelRows {
		if s.work > limit {
			return
		}
		s.nextStart = (s.nextStart + 1) % s.modelRows
		s.sum.clear()
		used = used[:0]
		for i, weight := s.nextStart, 1.0; i >= 0 && len(used) < maxAggregated; i, weight = s.nextRow(used) {
			s.addRow(i, weight)
			used = append(used, i)
			if s.keep(s.roundSum(s.n)) || s.slackOf(used[0]) > 0.1 {
				break
			}
		}
	}
}

// slackOf returns the distance of the relaxation's point from the nearer side of row i.
func (s *Separator) slackOf(i int) float64 {
	v := &s.vars[s.n+i]
	return min(v.value-v.lower, v.upper-v.value) / v.norm
}

// nextRow returns the row to add and its weight, or -1.
func (s *Separator) nextRow(used []int) (row int, weight float64) {
	row = -1
	farthest := 1e-6
	for _, j := range s.sum.index {
		if j >= s.n || s.vars[j].isInteger || s.sum.at(j) == 0 {
			continue
		}
		x := s.vars[j].value
		distance := min(x-s.boundValue(s.nearest[j][0]), s.boundValue(s.nearest[j][1])-x)
		if distance <= farthest {
			continue
		}
		s.work += len(s.rowsOf[j])
		cheapest := inf
		for _, t := range s.rowsOf[j] {
			slack, w := s.slackOf(t.index), -s.sum.at(j)/t.value
			cost := max(slack, 0) + 1e-6*float64(len(s.rows[t.index].Index))
			if cost < cheapest && slack*s.vars[s.n+t.index].norm < distance*math.Abs(t.value)/2 && !slices.Contains(used, t.index) {
				row, weight, cheapest, farthest = t.index, w, cost, distance
			}
		}
	}
	return row, weight
}
