package substitute

import (
	"math"

	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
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
	size         int
	values, work []float64
	// place has 1 + the bucket of each index. They are dealt in turn, so that short lines stay whole.
	place []uint8
	dealt uint8
}

// Reset makes room for lines of a length, of which at most widest, and no more than 120, are tested together.
func (s *Sketch) Reset(lines, widest, length int) {
	const oversampling = 9
	s.size, s.dealt = min((2*widest+oversampling)|1, math.MaxUint8-2), 0
	s.values, s.place = phase.Resized(nil, s.values, lines*s.size), phase.Resized(nil, s.place, length)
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

// Line describes a line of a sketch.
type Line struct {
	// Index is its number in the program, and Scale the factor by which the sketch has it.
	Index int
	Scale float64
	// Gain is by how much its rounding errors have been magnified already, or 0.
	Gain float64
	// IsLeadOnly keeps it out of other lines' combinations, as an inequality must be.
	IsLeadOnly bool
}

// NearlyDependent orthogonalizes lines from the first on, in their order, by Gram–Schmidt twice
// over. It returns the combinations that make the nearly dependent ones orthogonal, and
// those that make the dependent ones vanish.
func (s *Sketch) NearlyDependent(first int, lines []Line) (near, exact Basis) {
	n := len(lines)
	line := func(j int) []float64 { return s.values[(first+j)*s.size:][:s.size] }
	s.work = phase.Resized(nil, s.work, n*(n+2))
	lengths, squares, weights := s.work[:n], s.work[n:2*n], s.work[2*n:]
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
		noise, left := 0.0, math.Sqrt(kernel.Dot(v, v))
		for i, weight := range w {
			noise += math.Abs(weight) * lengths[i] * max(1, lines[i].Gain)
		}
		isExact := !(left > ExactShare*noise)
		if !isExact && !lines[j].IsLeadOnly {
			squares[j] = left * left
		}
		switch {
		case isExact && !lines[j].IsLeadOnly:
			exact = append(exact, newCombination(lines, w, lengths, 0))
		case !isExact && left < NearShare*lengths[j]:
			near = append(near, newCombination(lines, w, lengths, left))
			near[len(near)-1].Gain = noise / left
		}
	}
	return near, exact
}

// newCombination leaves out the lines that add little beside what is left.
func newCombination(lines []Line, weights, lengths []float64, left float64) Combination {
	lead := lines[len(weights)-1]
	c := Combination{Lead: lead.Index}
	for i, weight := range weights[:len(weights)-1] {
		if math.Abs(weight)*lengths[i] > left {
			c.Others, c.Weights = append(c.Others, lines[i].Index), append(c.Weights, weight*lines[i].Scale/lead.Scale)
		}
	}
	return c
}
