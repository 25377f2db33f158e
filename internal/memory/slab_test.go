package memory

import (
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"
)

func TestSlicesOfASlabAreZeroApartAndAligned(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var slab Slab
	var all [][]int32
	for k := range int32(600) {
		if k%200 == 0 {
			slab.Restart()
		}
		n := r.IntN(1 << r.IntN(17))
		s := Make[int32](&slab, n)
		if len(s) != n || cap(s) != n || slices.ContainsFunc(s, func(v int32) bool { return v != 0 }) || n > 0 && uintptr(unsafe.Pointer(&s[0]))%cacheLine != 0 {
			t.Fatalf("slice %d of %d entries has the length %d and capacity %d, or is not zero or not aligned", k, n, len(s), cap(s))
		}
		for i := range s {
			s[i] = k + 1
		}
		all = append(all, s)
	}
	for k, s := range all {
		if slices.ContainsFunc(s, func(v int32) bool { return int(v) != k+1 }) {
			t.Fatalf("slice %d was overwritten", k)
		}
	}
}

func TestRepeatedWorkTakesOneSlab(t *testing.T) {
	var slab Slab
	work := func() {
		slab.Restart()
		for n := range 100 {
			Make[float64](&slab, 3*n)
		}
	}
	if allocations := testing.AllocsPerRun(5, work); allocations != 1 {
		t.Errorf("%g allocations", allocations)
	}
}
