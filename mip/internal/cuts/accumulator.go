package cuts

import "math"

type term struct {
	index int
	value float64
}

// accumulator is a sparse sum of terms.
type accumulator struct {
	index []int
	value []float64
	size  []float64 // the magnitude of what was added, which is positive for those in index
}

func (a *accumulator) reserve(n int) {
	if a.clear(); len(a.value) < n {
		a.value, a.size = make([]float64, 2*n), make([]float64, 2*n)
	}
}

func (a *accumulator) clear() {
	for _, j := range a.index {
		a.value[j], a.size[j] = 0, 0
	}
	a.index = a.index[:0]
}

func (a *accumulator) add(j int, value float64) {
	if value == 0 {
		return
	}
	if a.size[j] == 0 {
		a.index = append(a.index, j)
	}
	a.value[j] += value
	a.size[j] += math.Abs(value)
}

// at returns the sum for j, or zero if that is only the rounding of its terms.
func (a *accumulator) at(j int) float64 {
	if math.Abs(a.value[j]) <= 1e-13*a.size[j] {
		return 0
	}
	return a.value[j]
}

// addRow adds weight times the equation of row i to the sum of rows.
func (s *Separator) addRow(i int, weight float64) {
	r := &s.rows[i]
	for k, j := range r.Index {
		s.sum.add(j, weight*r.Value[k])
	}
	s.sum.add(s.n+i, -weight)
	s.work += len(r.Index)
}
