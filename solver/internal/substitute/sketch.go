package substitute

import (
	"math"

	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// A line is nearly dependent if the part of it that others do not span is between these
// shares of the terms that cancel. Above, the normal equations keep half their digits.
// Below, the part is the rounding of the data, and the line is taken as dependent.
const (
	NearShare  = 1e-4
	ExactShare = 4e-15
)

// Sketch holds a few long lines as short ones with about the same angles. It is a
// CountSketch (Clarkson and Woodruff, 2013), so its cost is that of reading them.
type Sketch struct {
	size   int
	values []float64
	// place has 1 + the bucket of each index. They are dealt in turn, so that short lines stay whole.
	place []int32
	dealt int32
}

// Reset makes room for so many lines of a length.
func (s *Sketch) Reset(lines, length int) {
	const oversampling = 9
	s.size, s.dealt = (2*lines+oversampling)|1, 0
	s.values, s.place = sparse.Resized(s.values, lines*s.size), sparse.Resized(s.place, length)
}

// Add adds an entry to a line.
func (s *Sketch) Add(line int, index int32, value float64) {
	if s.place[index] == 0 {
		if s.dealt++; int(s.dealt) > s.size {
			s.dealt = 1
		}
		s.place[index] = s.dealt
	}
	s.values[line*s.size+int(s.place[index])-1] += Noise(int(index)) * value
}

// Noise is a fixed pseudo-random number of either sign, between ½ and 1 in size.
func Noise(index int) float64 {
	hash := uint64(index+1) * 0x9e3779b97f4a7c15
	hash = (hash ^ hash>>31) * 0xbf58476d1ce4e5b9
	return math.Float64frombits(hash&(1<<63) | 1022<<52 | hash>>11&(1<<52-1))
}

// NearlyDependent orthogonalizes the lines in their order, by Gram–Schmidt twice over,
// and returns the combinations that make the nearly dependent ones orthogonal, and those
// that make the dependent ones vanish. The data's
// rounding errors have been magnified that many times already.
func (s *Sketch) NearlyDependent(magnified float64) (t, exact Basis) {
	n := len(s.values) / s.size
	line := func(j int) []float64 { return s.values[j*s.size:][:s.size] }
	lengths, squares, weights := make([]float64, n), make([]float64, n), make([]float64, n*n)
	for j := range n {
		v, w := line(j), weights[j*n:][:j+1]
		lengths[j], w[j] = math.Sqrt(kernel.Dot(v, v)), 1
		for range 2 {
			for i, square := range squares[:j] {
				if square > 0 {
					share := kernel.Dot(line(i), v) / square
					kernel.AddScaled(v, -share, line(i))
					kernel.AddScaled(w[:i+1], -share, weights[i*n:][:i+1])
				}
			}
		}
		terms, left := 0.0, math.Sqrt(kernel.Dot(v, v))
		for i, weight := range w {
			terms += math.Abs(weight) * lengths[i]
		}
		if !(left > ExactShare*magnified*terms) {
			exact = append(exact, newCombination(w, lengths, 0))
			continue
		}
		if squares[j] = left * left; left < NearShare*lengths[j] {
			t = append(t, newCombination(w, lengths, left))
			t[len(t)-1].Gain = terms / left
		}
	}
	return t, exact
}

// newCombination leaves out the lines that add little beside what is left.
func newCombination(weights, lengths []float64, left float64) Combination {
	c := Combination{Lead: len(weights) - 1}
	for i, weight := range weights[:c.Lead] {
		if math.Abs(weight)*lengths[i] > left {
			c.Others, c.Weights = append(c.Others, i), append(c.Weights, weight)
		}
	}
	return c
}
