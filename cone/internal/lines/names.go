package lines

import (
	"hash/maphash"

	"github.com/cvxgo/cvxgo/internal/phase"
)

// Names numbers the names of a file's rows or columns as they come. It is a third the size of
// a map, and spares most of the lookups in a file that names them in order. The zero value is ready.
type Names struct {
	List []string
	// slots is a hash table with linear probing, at most half full.
	slots []slot
	last  int // the name found last
}

// slot has 1 + the number of a name, or 0.
type slot struct{ hash, number uint32 }

var seed = maphash.MakeSeed()

// Find returns the number of a name.
func (n *Names) Find(name string) (number int, ok bool) {
	for k := n.last; k < min(n.last+2, len(n.List)); k++ {
		if n.List[k] == name {
			n.last = k
			return k, true
		}
	}
	if n.slots == nil {
		return 0, false
	}
	found := n.probe(name, uint32(maphash.String(seed, name)))
	if found.number == 0 {
		return 0, false
	}
	n.last = int(found.number - 1)
	return n.last, true
}

// Has reports whether the name was added.
func (n *Names) Has(name string) bool {
	_, ok := n.Find(name)
	return ok
}

// Add returns the number of a name, which is the next one if the name is new.
func (n *Names) Add(name string) (number int, isNew bool) {
	if 2*len(n.List) >= len(n.slots) {
		n.grow()
	}
	hash := uint32(maphash.String(seed, name))
	found := n.probe(name, hash)
	if isNew = found.number == 0; isNew {
		n.List = append(phase.Grow(nil, n.List, 1), name)
		*found = slot{hash, uint32(len(n.List))}
	}
	return int(found.number - 1), isNew
}

// probe returns the slot of a name, or the empty one where it belongs.
func (n *Names) probe(name string, hash uint32) *slot {
	mask := uint32(len(n.slots) - 1)
	for at := hash & mask; ; at = (at + 1) & mask {
		if s := &n.slots[at]; s.number == 0 || s.hash == hash && n.List[s.number-1] == name {
			return s
		}
	}
}

func (n *Names) grow() {
	old := n.slots
	n.slots = make([]slot, max(64, 2*len(old)))
	for _, s := range old {
		if s.number != 0 {
			*n.probe(n.List[s.number-1], s.hash) = s
		}
	}
}
