package expr

// Sharing tells which nodes are used more than once by the expressions counted so far.
// Only those are worth remembering. It belongs to one compilation, evaluation or walk,
// so what else is built on a node changes nothing. The zero value is ready to use.
type Sharing struct {
	// Counts stop at 2, and are paged by serial number, since a map of nodes would double the time to compile.
	pages   map[uint64]*[pageSize]uint8
	last    *[pageSize]uint8
	lastKey uint64
	pending []*Node
}

const pageSize = 256

// isLeaf reports whether n is as cheap to compute again as to look up.
func (n *Node) isLeaf() bool { return n.op <= opVariable || n.op == opEntry && n.a.op == opVariable }

func (s *Sharing) uses(n *Node) *uint8 {
	if key := n.serial / pageSize; s.last == nil || key != s.lastKey {
		if s.pages == nil {
			s.pages = map[uint64]*[pageSize]uint8{}
		}
		if s.last, s.lastKey = s.pages[key], key; s.last == nil {
			s.last = new([pageSize]uint8)
			s.pages[key] = s.last
		}
	}
	return &s.last[n.serial%pageSize]
}

func (s *Sharing) shared(n *Node) bool { return !n.isLeaf() && *s.uses(n) > 1 }

// first counts a use of n, and reports whether a walk has yet to go through its operands.
func (s *Sharing) first(n *Node) bool {
	if n.isLeaf() {
		return true
	}
	uses := s.uses(n)
	*uses = min(*uses+1, 2)
	return *uses == 1
}

// Count counts a use of n and, the first time, those that it makes of its operands.
func (s *Sharing) Count(n *Node) {
	for s.pending = append(s.pending, n); len(s.pending) > 0; {
		n, s.pending = s.pending[len(s.pending)-1], s.pending[:len(s.pending)-1]
		switch {
		case n.isLeaf() || !s.first(n):
		case n.b != nil: // b goes first, which keeps the stack short in a long sum
			s.pending = append(s.pending, n.a, n.b)
		case n.a != nil:
			s.pending = append(s.pending, n.a)
		default:
			s.pending = append(s.pending, n.detail.args...)
		}
	}
}

// CountComparison counts the sides and scales of one comparison of a constraint.
func (s *Sharing) CountComparison(c *Constraint, part int) {
	s.Count(c.sides[part])
	s.Count(c.sides[part+1])
	for scale := c.scales; scale != nil; scale = scale.inner {
		s.Count(scale.node)
	}
}

// Clone returns a copy that can count on by itself.
func (s *Sharing) Clone() *Sharing {
	clone := &Sharing{pages: make(map[uint64]*[pageSize]uint8, len(s.pages))}
	for key, page := range s.pages {
		clone.pages[key] = new(*page)
	}
	return clone
}
