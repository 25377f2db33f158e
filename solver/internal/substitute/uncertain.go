package substitute

import (
	"math"
	"math/bits"

	"github.com/cvxgo/cvxgo/internal/num"
)

// uncertain is a double-double number with running estimates of its error (Wilkinson, 1963):
// noise from the rounding of the data, and roundoff from the arithmetic.
type uncertain struct {
	num.Extended
	noise, roundoff float64
	// terms is the largest of those that it was summed from.
	terms float64
}

const (
	// A datum is exact, as a whole number of seconds is, if its mantissa ends in so many zeros.
	exactZeros = 8
	// extendedShare is the error of some steps in double-double arithmetic.
	extendedShare = 1e-30
	// A difference within its noise may be zero if it is also this share of its terms. The noise
	// alone will not do, since an ill-conditioned pivot magnifies it beyond every entry.
	cancelledShare = 1e-14
)

func datum(v float64) uncertain {
	u := uncertain{Extended: num.Extended{High: v}, roundoff: extendedShare * math.Abs(v)}
	if bits.TrailingZeros64(math.Float64bits(v)) < exactZeros {
		u.noise = ExactShare * math.Abs(v)
	}
	return u
}

// subtractProduct subtracts a·b.
func (u *uncertain) subtractProduct(a, b uncertain) {
	sizeA, sizeB := math.Abs(a.High), math.Abs(b.High)
	if sizeA == 0 || sizeB == 0 {
		return
	}
	u.AddTimes(a.Negated(), b.Extended)
	u.noise, u.roundoff = max(u.noise, a.noise*sizeB, b.noise*sizeA), max(u.roundoff, a.roundoff*sizeB, b.roundoff*sizeA)
	if u.terms = max(u.terms, sizeA*sizeB); math.Abs(u.High) <= u.roundoff {
		u.Extended = num.Extended{}
	}
}

// localNoise leaves out what ill-conditioned pivots have made of the noise.
func (u *uncertain) localNoise() float64 { return min(u.noise, cancelledShare*u.terms) }

// isNoise reports whether the number could be zero but for the rounding of the data.
func (u *uncertain) isNoise() bool { return math.Abs(u.High) <= u.localNoise() }

func (u *uncertain) dropNoise() {
	if u.isNoise() {
		u.Extended = num.Extended{}
	}
}

func (u uncertain) over(divisor uncertain) uncertain {
	quotient := u.Over(divisor.Extended)
	size, by := math.Abs(quotient.High), math.Abs(divisor.High)
	return uncertain{quotient, max(u.noise, size*divisor.noise) / by, max(u.roundoff, size*divisor.roundoff) / by, 0}
}
