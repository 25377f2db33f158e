package sparse

// Accumulate replaces counts by their running sums.
func Accumulate(counts []int32) {
	sum := int32(0)
	for i, c := range counts {
		sum += c
		counts[i] = sum
	}
}

// Filled returns n copies of value.
func Filled[T int32 | float64](n int, value T) []T {
	s := make([]T, n)
	fill(s, value)
	return s
}

func fill[T int32 | float64](s []T, value T) {
	for i := range s {
		s[i] = value
	}
}

// Resized returns a slice of n zeros, in the memory of s if that is large enough.
func Resized[T int32 | float64](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	clear(s[:n])
	return s[:n]
}
