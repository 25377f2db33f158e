package memory

import (
	"cmp"
	"unsafe"
)

// Plain are the types that hold no pointer, and so may share memory.
type Plain interface {
	~bool | ~uint8 | ~int32 | ~uint32 | ~int | ~uint64 | ~float64
}

const (
	cacheLine = 64
	// The Go allocator gives whole pages to what is above largestCut. Below it, each new size costs a span of its own.
	largestCut = 32 << 10
	// Slabs double in size between these bounds.
	firstSlab, largestSlab = largestCut + 8<<10, 160 << 10
	// A slice keeps its slab from being collected, so work that has taken mostCut gets no more slabs.
	mostCut = 1280 << 10
	// hugePage is their size on amd64, and on arm64 with pages of 4 KiB.
	hugePage = 2 << 20
)

// Slab gives out the slices of one piece of work. The zero value is ready, and serves one goroutine at a time.
type Slab struct {
	free []uint64
	// cut counts the bytes given out from slabs, and total all that were allocated.
	nextSize, cut, total int
	// The addresses from advisedFrom to advisedTo have asked for huge pages.
	advisedFrom, advisedTo uintptr
}

// Restart begins another piece of work, and expects it to cut as much as the last.
func (s *Slab) Restart() { *s = Slab{nextSize: min(s.cut, largestSlab)} }

// Make returns n zeros that start a cache line.
// Once the work has taken as much as a huge page, its memory asks for such pages.
func Make[T Plain](s *Slab, n int) []T {
	var element T
	bytes := n * int(unsafe.Sizeof(element))
	if bytes == 0 {
		return []T{}
	}
	return unsafe.Slice((*T)(s.take(bytes)), n)
}

func (s *Slab) take(bytes int) unsafe.Pointer {
	words := (bytes + cacheLine - 1) / cacheLine * (cacheLine / 8)
	if bytes > largestCut || s.total > mostCut {
		return unsafe.Pointer(&s.allocate(words)[0])
	}
	if words > len(s.free) {
		size := max(cmp.Or(s.nextSize, firstSlab), 8*words)
		s.free, s.nextSize = s.allocate(size/8), min(max(2*size, firstSlab), largestSlab)
	}
	s.cut += 8 * words
	first := &s.free[0]
	s.free = s.free[words:]
	return unsafe.Pointer(first)
}

func (s *Slab) allocate(words int) []uint64 {
	fresh := make([]uint64, words)
	if s.total += 8 * words; s.total < hugePage || 8*words <= largestCut {
		return fresh
	}
	start := uintptr(unsafe.Pointer(&fresh[0]))
	from, to := start&^(hugePage-1), (start+8*uintptr(words)+hugePage-1)&^(hugePage-1)
	if from < s.advisedFrom || to > s.advisedTo {
		s.advisedFrom, s.advisedTo = from, to
		adviseHugePages(from, to-from)
	}
	return fresh
}
