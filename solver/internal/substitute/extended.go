package substitute

import "math"

// extended is a double-double sum. Dot products in it are as accurate as if they were
// computed in twice the precision (Ogita, Rump and Oishi, 2005).
type extended struct{ high, low float64 }

// add is Knuth's TwoSum.
func (e *extended) add(v float64) {
	sum := e.high + v
	part := sum - e.high
	e.high, e.low = sum, e.low+((e.high-(sum-part))+(v-part))
}

func (e *extended) addProduct(a, b float64) {
	product := float64(a * b) // the conversion forbids fusing it with the sum
	e.add(product)
	e.low += math.FMA(a, b, -product)
}

func (e *extended) addMultiple(a float64, b extended) {
	e.addProduct(a, b.high)
	e.low += a * b.low
}

func (e extended) rounded() float64 { return e.high + e.low }

func extend(v []float64) []extended {
	sums := make([]extended, len(v))
	for i := range v {
		sums[i].high = v[i]
	}
	return sums
}

func round(sums []extended) []float64 {
	v := make([]float64, len(sums))
	for i, sum := range sums {
		v[i] = sum.rounded()
	}
	return v
}
