package sparse

// Accumulate replaces counts by their running sums.
func Accumulate(counts []int32) {
	sum := int32(0)
	for i, c := range counts {
		sum += c
		counts[i] = sum
	}
}

// Fill sets every element to a value.
func Fill[T int32 | float64](s []T, value T) {
	for i := range s {
		s[i] = value
	}
}
