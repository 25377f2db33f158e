package substitute

import "github.com/cvxgo/cvxgo/internal/num"

func extend(v []float64) []num.Extended {
	sums := make([]num.Extended, len(v))
	for i := range v {
		sums[i].High = v[i]
	}
	return sums
}

func round(sums []num.Extended) []float64 {
	v := make([]float64, len(sums))
	for i, sum := range sums {
		v[i] = sum.Rounded()
	}
	return v
}
