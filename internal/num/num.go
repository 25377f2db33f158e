// Package num has the tests on floating-point numbers that most packages need.
package num

import "math"

// IsFinite reports whether x is neither NaN nor an infinity.
func IsFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// FirstNonFinite returns the position of the first NaN or infinity, or -1.
func FirstNonFinite(values []float64) int {
	for i, x := range values {
		if !IsFinite(x) {
			return i
		}
	}
	return -1
}

// MaxAbs returns the largest magnitude: 0 if there are no values, and NaN if one is NaN.
func MaxAbs(values []float64) (size float64) {
	for _, x := range values {
		size = max(size, math.Abs(x))
	}
	return size
}

// LargestFinite returns the largest magnitude among the finite values.
func LargestFinite(values []float64) (size float64) {
	for _, x := range values {
		if math.Abs(x) > size && IsFinite(x) {
			size = math.Abs(x)
		}
	}
	return size
}
