package cuts

import (
	"cmp"
	"slices"
)

func (s *Separator) literalValue(l int32) float64 {
	if l&1 == 1 {
		return s.vars[l/2].value
	}
	return 1 - s.vars[l/2].value
}

// separateCliques grows a set of literals that exclude each other from each
// fractional one, taking the largest values first. At most one of them is true.
func (s *Separator) separateCliques() {
	limit := s.budget() + 5_000_000 // with room to probe
	isCovered, isNeighbor := make([]bool, 2*s.n), make([]bool, 2*s.n)
	var clique, open []int32
	for start := range int32(2 * s.n) {
		if s.vars[start/2].fractionality() < fractionalTolerance || isCovered[start] || s.work > limit || len(s.conflictsOf(start)) == 0 {
			continue
		}
		clique, open = append(clique[:0], start), append(open[:0], s.conflicts[start]...)
		slices.SortFunc(open, func(a, b int32) int {
			return cmp.Or(cmp.Compare(s.literalValue(b), s.literalValue(a)), cmp.Compare(a, b))
		})
		s.work += 10 * len(open)
		total := s.literalValue(start)
		for len(open) > 0 && (total > 1+fractionalTolerance || s.literalValue(open[0]) > 1e-6) {
			next := open[0]
			clique, total = append(clique, next), total+s.literalValue(next)
			for _, l := range s.conflictsOf(next) {
				isNeighbor[l] = true
			}
			open = slices.DeleteFunc(open, func(l int32) bool { return !isNeighbor[l] })
			for _, l := range s.conflicts[next] {
				isNeighbor[l] = false
			}
			s.work += len(s.conflicts[next])
		}
		if total <= 1+fractionalTolerance {
			continue
		}
		s.expanded.clear()
		side := 1.0
		for _, l := range clique {
			s.expanded.add(int(l/2), float64(2*(l&1)-1))
			side, isCovered[l] = side-float64(1-l&1), true
		}
		s.keep(s.finish(side, s.n))
	}
}
