package expr

import (
	"fmt"
	"math"
	"math/rand/v2"
	"sync"
	"weak"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/seq"
	"github.com/cvxgo/cvxgo/internal/svec"
)

// Structure is what is declared of a matrix variable as a whole.
type Structure uint8

// The structures. A semidefinite variable is symmetric too.
const (
	General Structure = iota
	Symmetric
	Semidefinite
)

func (s Structure) String() string { return [...]string{"general", "symmetric", "psd"}[s] }

// WithStructure gives a variable that was just made its structure, and returns it or a bad node.
func (n *Node) WithStructure(s Structure) *Node {
	switch {
	case s == General || n.op == opBad:
		return n
	case !n.IsSquare():
		return Failf("a %v variable must be a square matrix, but %s", s, n.Sized())
	}
	n.detail.structure, n.flags = s, n.flags|holdsSymmetric
	return n
}

// Structure returns that of a variable, and is General for any other node.
func (n *Node) Structure() Structure {
	if n.op != opVariable {
		return General
	}
	return n.detail.structure
}

// IsSquare reports whether n is a square matrix.
func (n *Node) IsSquare() bool { return n.shape.Rank() == 2 && n.shape.Dim(0) == n.shape.Dim(1) }

// ColumnCount returns the number of columns that a variable takes. A symmetric one has those of its lower triangle.
func (n *Node) ColumnCount() int {
	if n.flags&holdsSymmetric == 0 {
		return n.shape.Size()
	}
	return svec.Len(n.shape.Dim(0))
}

// ColumnOf returns which of a variable's columns holds the entry at a row-major position.
func (n *Node) ColumnOf(position int) int {
	if n.flags&holdsSymmetric == 0 {
		return position
	}
	order := n.shape.Dim(0)
	return svec.Index(order, position/order, position%order)
}

// Mirror returns the position of the other entry that a variable's column holds, or the same one if there is none.
func (n *Node) Mirror(position int) int {
	if n.flags&holdsSymmetric == 0 {
		return position
	}
	order := n.shape.Dim(0)
	return position%order*order + position/order
}

// positionOf undoes [Node.ColumnOf], but for the mirror image.
func (n *Node) positionOf(column int) int {
	if n.flags&holdsSymmetric == 0 {
		return column
	}
	i, j := svec.Entry(n.shape.Dim(0), column)
	return i*n.shape.Dim(0) + j
}

// An entry may differ from its mirror image by a share of the terms in the two and on their diagonal.
const (
	// That of constant terms is enough for a computed inverse, or data in single precision.
	constantAsymmetry = 1e-6
	// The terms with variables are tested as a sum, in which a fault in one coefficient is a small part.
	linearAsymmetry = 1e-9
	// Cancellation may leave this share of the largest entry in any other.
	cancellation = 1e-14
	// Variables are this large at the random point, so that constant terms vanish beside them.
	probeScale = 0x1p200
	// A probe is dropped after this many tests, with all that it remembers.
	probeUses = 4096
)

// A probe tests an affine matrix for symmetry at the origin and at one random point.
// Coefficients cannot be compared, as A.T @ P @ A has n⁴ of them.
type probe struct {
	origin, random *Evaluator
	uses           int
}

// idleProbe keeps a probe until the next collection, so that the members of a family evaluate what they share only once.
var idleProbe struct {
	sync.Mutex
	weak.Pointer[probe]
}

func takeProbe() *probe {
	idleProbe.Lock()
	p := idleProbe.Value()
	idleProbe.Pointer = weak.Pointer[probe]{}
	idleProbe.Unlock()
	if p != nil && p.uses < probeUses {
		return p
	}
	random := rand.New(rand.NewPCG(1, 1))
	return &probe{origin: AtOrigin(), random: NewEvaluator(func(v *Node) []float64 {
		columns := seq.Make(v.ColumnCount(), func(int) float64 { return probeScale * (1 + random.Float64()) })
		return seq.Make(v.shape.Size(), func(i int) float64 { return columns[v.ColumnOf(i)] })
	})}
}

func (p *probe) release() {
	p.uses++
	idleProbe.Lock()
	defer idleProbe.Unlock()
	idleProbe.Pointer = weak.Make(p)
}

// asymmetricEntry returns an entry above the diagonal that differs from its mirror image.
func asymmetricEntry(at *Evaluator, m *Node, share float64) (i, j int, found bool) {
	n, values := m.shape.Dim(0), at.Values(m)
	var sizes []float64
	var noise float64
	for i := range n {
		for j := i + 1; j < n; j++ {
			gap := math.Abs(values[i*n+j] - values[j*n+i])
			if !(gap > 0) {
				continue
			}
			if sizes == nil {
				sizes = at.Sizes(m)
				noise = cancellation * num.LargestFinite(sizes)
			}
			if gap > share*max(sizes[i*n+j], sizes[j*n+i], math.Sqrt(sizes[i*n+i])*math.Sqrt(sizes[j*n+j]))+noise {
				return i, j, true
			}
		}
	}
	return 0, 0, false
}

// asymmetry returns a clause on an entry of a square affine matrix that differs from its mirror image beyond rounding, or "".
func asymmetry(m *Node) string {
	if m.Structure() != General || m.curv != Affine {
		return ""
	}
	p := takeProbe()
	defer p.release()
	if m.op != opConstant {
		if i, j, found := asymmetricEntry(p.random, m, linearAsymmetry); found {
			return fmt.Sprintf("entries %s and %s depend on the variables in different ways", array.Format([]int{i, j}), array.Format([]int{j, i}))
		}
	}
	i, j, found := asymmetricEntry(p.origin, m, constantAsymmetry)
	if !found {
		return ""
	}
	n, values, what := m.shape.Dim(0), p.origin.Values(m), "the constant term of entry"
	if m.op == opConstant {
		what = "entry"
	}
	return fmt.Sprintf("%s [%d, %d] is %.10g while [%d, %d] has %.10g", what, i, j, values[i*n+j]+0, j, i, values[j*n+i]+0)
}

// CheckSymmetric returns a bad node unless a square matrix is symmetric up to rounding, and else nil. The
// subject starts the message. A matrix that is not affine passes, and is left to the rules of convexity.
func CheckSymmetric(m *Node, subject string) *Node {
	if bad := CheckDense(m); bad != nil {
		return bad
	}
	fault := asymmetry(m)
	if fault == "" {
		return nil
	}
	bad := Failf("%s must be symmetric, but %s", subject, fault)
	if v := generalSquareVariable(m); v != nil {
		return bad.Hintf("if %s is meant to be symmetric, declare it so; otherwise look for a missing transpose", v)
	}
	return bad.Hintf("look for a missing transpose; if only the symmetric part of a matrix M counts, write (M + M.T) / 2")
}

func generalSquareVariable(m *Node) (found *Node) {
	var seen Sharing
	walk(m, func(n *Node) bool {
		if found == nil && n.op == opVariable && n.IsSquare() && n.shape.Size() > 1 && n.Structure() == General {
			found = n
		}
		return found == nil && seen.first(n)
	})
	return found
}
