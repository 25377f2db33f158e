package presolve

import (
	"math/bits"

	"github.com/cvxgo/cvxgo/internal/phase"
)

func mix(hash, word uint64) uint64 {
	hash = (hash ^ word) * 0x9e3779b97f4a7c15
	return hash ^ hash>>29
}

// linkEqual returns, for each hash, the next one that equals it, or none. A hash of 0 equals no other.
func linkEqual(hashes []uint64, within *phase.Phase) (next []int32) {
	count := 0
	for _, hash := range hashes {
		if hash != 0 {
			count++
		}
	}
	size := bits.Len(uint(count + count/2))
	next, table := phase.Filled[int32](within, len(hashes), none), phase.Make[int32](within, 1<<size) // 1 + the latest with a hash
	for k, hash := range hashes {
		if hash == 0 {
			continue
		}
		slot := hash * 0x9e3779b97f4a7c15 >> (64 - size)
		for table[slot] != 0 && hashes[table[slot]-1] != hash {
			slot = (slot + 1) & (1<<size - 1)
		}
		if before := table[slot]; before != 0 {
			next[before-1] = int32(k)
		}
		table[slot] = int32(k + 1)
	}
	return next
}
