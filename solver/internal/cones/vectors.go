package cones

import "github.com/cvxgo/cvxgo/solver/internal/kernel"

// longVector is the length from which a kernel repays its call.
const longVector = 12

func dot(x, y []float64) float64 {
	if len(x) >= longVector {
		return kernel.Dot(x, y)
	}
	sum := 0.0
	for i, v := range y[:len(x)] {
		sum += x[i] * v
	}
	return sum
}

// dots returns uᵀx and uᵀy.
func dots(u, x, y []float64) (ux, uy float64) {
	if len(u) >= longVector {
		return kernel.Dot(u, x), kernel.Dot(u, y)
	}
	x, y = x[:len(u)], y[:len(u)]
	for i, v := range u {
		ux, uy = ux+v*x[i], uy+v*y[i]
	}
	return ux, uy
}

func combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	if len(dst) >= longVector {
		kernel.Combine(dst, a, x, b, y)
		return
	}
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = a*x[i] + b*y[i]
	}
}
