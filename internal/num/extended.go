package num

import "math"

// Extended is a double-double sum. Dot products in it are as accurate as if they were
// computed in twice the precision (Ogita, Rump and Oishi, 2005).
type Extended struct{ High, Low float64 }

// Add is Knuth's TwoSum.
func (e *Extended) Add(v float64) {
	sum := e.High + v
	part := sum - e.High
	e.High, e.Low = sum, e.Low+((e.High-(sum-part))+(v-part))
}

// AddProduct adds a·b.
func (e *Extended) AddProduct(a, b float64) {
	product := float64(a * b) // the conversion forbids fusing it with the sum
	e.Add(product)
	e.Low += math.FMA(a, b, -product)
}

// AddMultiple adds a·b. A weight of zero adds nothing, even if b is not finite.
func (e *Extended) AddMultiple(a float64, b Extended) {
	if a == 0 {
		return
	}
	if e.AddProduct(a, b.High); IsFinite(b.Low) {
		e.Low += a * b.Low
	}
}

// AddMultiples adds a·b[k] to each sums[k].
func AddMultiples(sums []Extended, a float64, b []Extended) {
	if a == 0 {
		return
	}
	for k, term := range b[:len(sums)] {
		product, high := float64(a*term.High), sums[k].High
		sum := high + product
		part := sum - high
		low := sums[k].Low + ((high - (sum - part)) + (product - part)) + math.FMA(a, term.High, -product)
		if IsFinite(term.Low) {
			low += a * term.Low
		}
		sums[k] = Extended{sum, low}
	}
}

// AddDot adds each a[k]·b[k].
func (e *Extended) AddDot(a []float64, b []Extended) {
	high, low := e.High, e.Low
	for k, term := range b[:len(a)] {
		if a[k] == 0 {
			continue
		}
		product := float64(a[k] * term.High)
		sum := high + product
		part := sum - high
		high, low = sum, low+((high-(sum-part))+(product-part))+math.FMA(a[k], term.High, -product)
		if IsFinite(term.Low) {
			low += a[k] * term.Low
		}
	}
	e.High, e.Low = high, low
}

// Rounded returns the nearest float64.
func (e Extended) Rounded() float64 {
	if !IsFinite(e.Low) { // an infinite term, or an overflow
		return e.High
	}
	return e.High + e.Low
}

// AddTimes adds a·b, and leaves in High the float64 nearest to the sum.
func (e *Extended) AddTimes(a, b Extended) {
	e.AddProduct(a.High, b.High)
	low := e.Low + (a.High*b.Low + a.Low*b.High)
	e.Low = 0
	e.Add(low)
}

// Over returns e/divisor.
func (e Extended) Over(divisor Extended) Extended {
	quotient := Extended{High: e.High / divisor.High}
	e.AddTimes(Extended{High: -quotient.High}, divisor)
	quotient.Add(e.High / divisor.High)
	return quotient
}

// Negated returns −e.
func (e Extended) Negated() Extended { return Extended{-e.High, -e.Low} }
