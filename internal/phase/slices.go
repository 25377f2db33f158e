package phase

import (
	"unsafe"

	"github.com/cvxgo/cvxgo/internal/memory"
)

// Make returns n zeros from the phase's [memory.Slab], and ends the phase if they would not fit.
func Make[T memory.Plain](p *Phase, n int) []T {
	if p == nil {
		return make([]T, n)
	}
	var element T
	p.Allocate(n, int(unsafe.Sizeof(element)))
	return memory.Make[T](p.Slab, n)
}

// Room is like [Make], for a slice that is empty so far.
func Room[T memory.Plain](p *Phase, n int) []T { return Make[T](p, n)[:0] }

// Filled is like [Make], for n copies of a value.
func Filled[T memory.Plain](p *Phase, n int, value T) []T {
	s := Make[T](p, n)
	for i := range s {
		s[i] = value
	}
	return s
}

// Resized is like [Make], but uses the memory of s if that is large enough.
func Resized[T memory.Plain](p *Phase, s []T, n int) []T {
	if cap(s) < n {
		return Make[T](p, n)
	}
	clear(s[:n])
	return s[:n]
}

// Grow makes room in a slice for n more elements. It doubles, which copies far less than append does.
func Grow[T any](p *Phase, s []T, n int) []T {
	if cap(s)-len(s) >= n {
		return s
	}
	return grown(p, s, len(s)+max(n, len(s)))
}

func grown[T any](p *Phase, s []T, size int) []T {
	var element T
	p.Allocate(size, int(unsafe.Sizeof(element)))
	return append(make([]T, 0, size), s...)
}
