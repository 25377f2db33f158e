// Package seq has the ways to make a slice that package slices lacks.
package seq

// Map returns f of each item.
func Map[T, U any](items []T, f func(T) U) []U {
	return Make(len(items), func(i int) U { return f(items[i]) })
}

// Make returns f of each index below n.
func Make[T any](n int, f func(i int) T) []T {
	out := make([]T, n)
	for i := range out {
		out[i] = f(i)
	}
	return out
}
