package dense

import (
	"cmp"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/solver/internal/kernel"
)

// tridiagonal diagonalizes a tridiagonal matrix of norm near 1 by divide and conquer
// (Cuppen, 1981; Gu and Eisenstat, 1995).
type tridiagonal struct {
	old, mixing    Matrix
	z, poles, kept []float64
	order, spans   []int
	active, place  []int
}

// largestLeaf is the order up to which rotations are faster.
const largestLeaf = 12

// solve overwrites the diagonal d with the eigenvalues, and q, which is zero, with the
// eigenvectors. Entry i of e, which it overwrites too, lies beside entries i and i+1 of d.
func (w *tridiagonal) solve(t *Team, q kernel.View, d, e []float64) bool {
	n := len(d)
	if n <= largestLeaf {
		return rotateToDiagonal(q, d, e[:n])
	}
	half := n / 2
	link := e[half-1]
	d[half-1], d[half] = d[half-1]-math.Abs(link), d[half]-math.Abs(link)
	if !w.solve(t, q, d[:half], e) || !w.solve(t, q.From(half, half), d[half:], e[half:]) || n >= leastStoppable && t.IsStopped() {
		return false
	}
	w.merge(t, q, d, link)
	return true
}

// rotateToDiagonal is the implicit QL method with Wilkinson's shift.
func rotateToDiagonal(q kernel.View, d, e []float64) bool {
	const mostSweeps = 60
	n := len(d)
	for j := range n {
		q.Data[j+j*q.Stride] = 1
	}
	for top, sweeps := 0, 0; top < n; sweeps++ {
		end := top
		for end < n-1 && math.Abs(e[end]) > epsilon/2*(math.Abs(d[end])+math.Abs(d[end+1])+epsilon) {
			end++
		}
		if end == top {
			top, sweeps = top+1, 0
			continue
		}
		if sweeps > mostSweeps {
			return false
		}
		ratio := (d[top+1] - d[top]) / (2 * e[top])
		lead := d[end] - d[top] + e[top]/(ratio+math.Copysign(math.Sqrt(ratio*ratio+1), ratio))
		sin, cos, moved := 1.0, 1.0, 0.0
		for i := end - 1; i >= top; i-- {
			bulge, beside := sin*e[i], cos*e[i]
			e[i+1] = math.Sqrt(bulge*bulge + lead*lead)
			if sin, cos = 0, 1; e[i+1] > 0 {
				sin, cos = bulge/e[i+1], lead/e[i+1]
			}
			below := d[i+1] - moved
			mixed := (d[i]-below)*sin + 2*cos*beside
			moved, lead = sin*mixed, cos*mixed-beside
			d[i+1] = below + moved
			rotate(q.Data[i*q.Stride:][:n], q.Data[(i+1)*q.Stride:], cos, sin)
		}
		d[top], e[top], e[end] = d[top]-moved, lead, 0
	}
	return true
}

func rotate(x, y []float64, cos, sin float64) {
	y = y[:len(x)]
	for i, a := range x {
		x[i], y[i] = cos*a-sin*y[i], sin*a+cos*y[i]
	}
}

// The rows in which an eigenvector of the halves has entries.
const (
	upperHalf = iota
	bothHalves
	lowerHalf
	deflated
)

// merge diagonalizes D + ρ·z·zᵀ, which the matrix is in the eigenvectors of its halves.
func (w *tridiagonal) merge(t *Team, q kernel.View, d []float64, link float64) {
	n, half, rho := len(d), len(d)/2, 2*math.Abs(link)
	w.z, w.order, w.spans = resized(w.z, n), resized(w.order, n), resized(w.spans, n)
	for j := range n {
		w.order[j], w.spans[j], w.z[j] = j, upperHalf, q.Data[half-1+j*q.Stride]/math.Sqrt2
		if j >= half {
			w.spans[j], w.z[j] = lowerHalf, q.Data[half+j*q.Stride]/math.Copysign(math.Sqrt2, link)
		}
	}
	slices.SortFunc(w.order, func(i, j int) int { return cmp.Compare(d[i], d[j]) })
	w.deflate(q, d, rho)

	// Columns with the same rows stand together, so that the product skips the zero blocks.
	var ends [deflated + 2]int
	for _, span := range w.spans {
		ends[span+1]++
	}
	for span := range deflated {
		ends[span+1] += ends[span]
	}
	old, k := w.old.Resize(n), len(w.active)
	w.place, w.kept, w.poles = resized(w.place, n), resized(w.kept, n), resized(w.poles, k)
	for j, span := range w.spans {
		w.place[j], w.kept[ends[span]] = ends[span], d[j]
		copy(old.Column(ends[span]), q.Data[j*q.Stride:])
		ends[span]++
	}
	for i, j := range w.active {
		w.poles[i], w.kept[i], w.order[i] = d[j], w.z[j], w.place[j]
	}
	for j := k; j < n; j++ {
		d[j] = w.kept[j]
		copy(q.Data[j*q.Stride:], old.Column(j))
	}
	if k == 0 {
		return
	}
	mixing := w.mixing.Resize(k)
	secular{w.poles, w.kept[:k], rho}.diagonalize(t, mixing, d, w.order, w.z[:k])
	upper := ends[upperHalf]
	t.Multiply(q, Product{1, old.AsIs(), mixing.AsIs(), half, k, ends[bothHalves], 0})
	t.Multiply(q.From(half, 0), Product{1, old.From(half, min(upper, n-1)).AsIs(), mixing.From(upper, 0).AsIs(), n - half, k, k - upper, 0})
}

// deflate sets aside each eigenvector whose z is negligible, or is once it has been rotated into one of
// nearly the same eigenvalue. It lists the others, in ascending order, as active.
func (w *tridiagonal) deflate(q kernel.View, d []float64, rho float64) {
	tolerance := 4 * epsilon * max(kernel.MaxAbs(d), rho, epsilon)
	w.active = w.active[:0]
	for _, j := range w.order {
		if rho*math.Abs(w.z[j]) <= tolerance {
			w.spans[j] = deflated
			continue
		}
		if last := len(w.active) - 1; last >= 0 {
			i := w.active[last]
			norm := math.Sqrt(w.z[i]*w.z[i] + w.z[j]*w.z[j])
			if cos, sin := w.z[j]/norm, w.z[i]/norm; math.Abs((d[j]-d[i])*cos*sin) <= tolerance {
				rotate(q.Data[i*q.Stride:][:len(d)], q.Data[j*q.Stride:], cos, sin)
				moved := (d[j] - d[i]) * sin * sin
				if d[i], d[j], w.z[j] = d[i]+moved, d[j]-moved, norm; w.spans[i] != w.spans[j] {
					w.spans[j] = bothHalves
				}
				w.spans[i], w.active = deflated, w.active[:last]
			}
		}
		w.active = append(w.active, j)
	}
}
