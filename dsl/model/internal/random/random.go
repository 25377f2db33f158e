// Package random is the language's stream of random numbers, which docs/language.md
// specifies and which never changes.
//
// It has the same bits on every platform, since it uses only operations that IEEE 754
// rounds exactly. Each product is converted to float64, which keeps the compiler from
// fusing it with a sum, and math.Log, which differs between platforms, is not called.
package random

import (
	"math"

	"gonum.org/v1/gonum/mathext/prng"
)

// Stream draws from the Mersenne Twister MT19937, in the order of NumPy's RandomState.
type Stream struct {
	words    prng.MT19937
	spare    float64
	hasSpare bool
}

// New returns the start of a seed's stream.
func New(seed uint32) *Stream {
	s := new(Stream)
	s.words.Seed(uint64(seed))
	return s
}

// Uniform draws a number from low to high, from 53 random bits.
func (s *Stream) Uniform(low, high float64) float64 {
	upper, lower := uint64(s.words.Uint32()>>5), uint64(s.words.Uint32()>>6)
	return low + float64((high-low)*(float64(upper<<26|lower)/(1<<53)))
}

// Normal draws a normal number by Marsaglia's polar method, which gives two at a time.
func (s *Stream) Normal(mean, deviation float64) float64 {
	z := s.spare
	if !s.hasSpare {
		var x, y, r float64
		for r == 0 || r >= 1 {
			x, y = s.Uniform(-1, 1), s.Uniform(-1, 1)
			r = float64(x*x) + float64(y*y)
		}
		factor := math.Sqrt(float64(-2*log(r)) / r)
		z, s.spare = factor*y, factor*x
	}
	s.hasSpare = !s.hasSpare
	return mean + float64(deviation*z)
}

// log is e·ln 2 + 2·atanh(t) for r = m·2ᵉ and t = (m − 1)/(m + 1). With m within a factor
// √2 of 1, the series of atanh reaches the last bit in 12 terms.
func log(r float64) float64 {
	m, e := math.Frexp(r)
	if m < math.Sqrt2/2 {
		m, e = float64(2*m), e-1
	}
	t := (m - 1) / (m + 1)
	square, sum := float64(t*t), 0.0
	for k := 23.0; k > 0; k -= 2 {
		sum = float64(sum*square) + 1/k
	}
	return float64(float64(e)*math.Ln2) + float64(float64(2*t)*sum)
}
