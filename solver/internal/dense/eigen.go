package dense

import (
	"math"

	"github.com/cvxgo/cvxgo/solver/internal/kernel"
)

// Eigen diagonalizes symmetric matrices. The zero value is ready, and keeps its memory.
type Eigen struct {
	// reflectors has the vector of each reflection I − τ·v·vᵀ as a column, padded with zeros.
	reflectors        kernel.View
	tau, beside       []float64
	panel, gram, work []float64
	tridiagonal
}

// EigenMatrices is how many matrices of its order an [Eigen] keeps.
const EigenMatrices = 3

// panelWidth is the number of reflections that are applied at once.
const panelWidth = 32

// Decompose overwrites a, whose lower triangle it reads, with its orthonormal eigenvectors, and
// sets their eigenvalues, in no order. It reports whether it could.
func (e *Eigen) Decompose(t *Team, a Matrix, values []float64) bool {
	n, largest := a.Order(), 0.0
	for j := range n {
		largest = max(largest, kernel.MaxAbs(a.Column(j)[j:]))
	}
	_, exponent := math.Frexp(largest)
	unit := math.Ldexp(1, max(exponent, -1000))
	e.reflectors = kernel.View{Data: resized(e.reflectors.Data, kernel.Pad(n)*n), Stride: kernel.Pad(n)}
	clear(e.reflectors.Data)
	for j := range n {
		kernel.AddScaled(e.column(j)[j:n], 1/unit, a.Column(j)[j:])
	}
	e.tau, e.beside = resized(e.tau, n), resized(e.beside, n)
	for first := 0; first < n; first += panelWidth {
		if n >= leastStoppable && t.IsStopped() {
			return false
		}
		e.reducePanel(t, first, values[:n])
	}
	clear(a.Data)
	if math.IsNaN(0*kernel.Dot(values[:n], e.beside)) || !e.solve(t, a.View, values[:n], e.beside) {
		return false
	}
	for first := (n - 1) / panelWidth * panelWidth; first >= 0; first -= panelWidth {
		e.reflect(t, a, first)
	}
	kernel.Combine(values[:n], unit, values, 0, values)
	return n < leastStoppable || !t.IsStopped()
}

func (e *Eigen) column(j int) []float64 {
	return e.reflectors.Data[j*e.reflectors.Stride:][:e.reflectors.Stride]
}

// reducePanel makes a panel of columns tridiagonal (Dongarra, Sorensen and Hammarling, 1989). Each
// reflection takes v·wᵀ + w·vᵀ from the rest, and those pairs gather as the columns of the panel.
func (e *Eigen) reducePanel(t *Team, first int, diagonal []float64) {
	n, a := len(diagonal), e.reflectors
	height, width := a.Stride-first, min(panelWidth, n-first)
	for k := first; k < n; k += panelWidth {
		mirror(a.From(k, k), min(panelWidth, n-k))
	}
	e.panel = resized(e.panel, 2*width*height)
	clear(e.panel)
	pairs := kernel.View{Data: e.panel, Stride: height}
	var buffer [2 * panelWidth]float64
	for k := range width {
		j, weights := first+k, buffer[:2*k]
		v := e.column(j)[first:]
		for c := range weights {
			weights[c] = -e.panel[k+(c^1)*height]
		}
		kernel.MulAdd(v, pairs, weights)
		diagonal[j] = v[k]
		clear(v[:k+1])
		if e.beside[j], e.tau[j] = householder(v[k+1 : n-first]); e.tau[j] == 0 {
			continue
		}
		w := e.panel[(2*k+1)*height:][:height]
		e.multiplyRest(w, v, first, j+1, n)
		kernel.MulTrans(weights, pairs, v)
		for c := 0; c < len(weights); c += 2 {
			weights[c], weights[c+1] = -weights[c+1], -weights[c]
		}
		kernel.MulAdd(w, pairs, weights)
		clear(w[:k+1])
		kernel.Combine(w, e.tau[j], w, -e.tau[j]*e.tau[j]/2*kernel.Dot(w, v), v)
		copy(e.panel[2*k*height:], v)
	}
	if rest := n - first - width; rest > 0 {
		v, w := kernel.View{Data: e.panel[width:], Stride: 2 * height}, kernel.View{Data: e.panel[height+width:], Stride: 2 * height}
		t.Multiply(a.From(n-rest, n-rest), Product{-1, v.AsIs(), w.T(), rest, rest, width, Add | Lower})
		t.Multiply(a.From(n-rest, n-rest), Product{-1, w.AsIs(), v.T(), rest, rest, width, Add | Lower})
	}
}

// multiplyRest adds A·v to w, where both start at row first and v is zero before row from. Blocks
// on the diagonal are stored in full, and each below it serves twice while it is in the cache.
func (e *Eigen) multiplyRest(w, v []float64, first, from, n int) {
	var buffer [panelWidth]float64
	for top := from / panelWidth * panelWidth; top < n; top += panelWidth {
		left, right := max(top, from), min(top+panelWidth, n)
		kernel.MulAdd(w[top-first:], e.reflectors.From(top, left), v[left-first:right-first])
		if sums := buffer[:right-left]; right < n {
			kernel.MulTrans(sums, e.reflectors.From(right, left), v[right-first:])
			kernel.AddScaled(w[left-first:right-first], 1, sums)
		}
	}
}

// householder overwrites x with v, where (I − τ·v·vᵀ)·x is β times the first unit vector.
func householder(x []float64) (beta, tau float64) {
	if len(x) == 0 {
		return 0, 0
	}
	const negligible = epsilon * epsilon * epsilon // beside the largest entry, which is near 1
	head, rest := x[0], kernel.Dot(x[1:], x[1:])
	if rest < negligible {
		return head, 0
	}
	beta = -math.Copysign(math.Sqrt(head*head+rest), head)
	kernel.Combine(x, 1/(head-beta), x, 0, x)
	x[0] = 1
	return beta, (beta - head) / beta
}

// reflect applies a panel's reflections to q at once, as I − V·T·Vᵀ (Schreiber and Van Loan, 1989).
func (e *Eigen) reflect(t *Team, q Matrix, first int) {
	n := q.Order()
	height, width := n-first, min(panelWidth, n-first)
	e.gram, e.work = resized(e.gram, width*width), resized(e.work, width*n)
	v, gram, work := e.reflectors.From(first, first), kernel.View{Data: e.gram, Stride: width}, kernel.View{Data: e.work, Stride: width}
	t.Multiply(gram, Product{1, v.T(), v.AsIs(), width, width, height, Lower})
	// Column k of V·T is τ times v, less the earlier columns weighted by their v's products with it.
	vt := kernel.View{Data: e.panel[:0], Stride: kernel.Pad(height)}
	vt.Data = resized(vt.Data, width*vt.Stride)
	var buffer [panelWidth]float64
	for k := range width {
		column, tau := vt.Data[k*vt.Stride:][:vt.Stride], e.tau[first+k]
		kernel.Combine(column, tau, e.column(first + k)[first:], 0, e.column(first + k)[first:])
		for c := range k {
			buffer[c] = -tau * e.gram[k+c*width]
		}
		kernel.MulAdd(column, vt, buffer[:k])
	}
	t.Multiply(work, Product{1, v.T(), q.From(first, 0).AsIs(), width, n, height, 0})
	t.Multiply(q.From(first, 0), Product{-1, vt.AsIs(), work.AsIs(), height, n, width, Add})
}
