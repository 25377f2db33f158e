package dense

import (
	"math"

	"github.com/cvxgo/cvxgo/solver/internal/kernel"
)

// Pivoted is a factorization like that of [Team.Factor] which takes the largest pivots first. It
// can be interrupted, so that the caller may look at, or replace, what is left to factor.
type Pivoted struct {
	Matrix
	// Sizes has what each pivot is relative to, and Sequence a label for each column. They move with the columns.
	Sizes    []float64
	Sequence []int32
	// Replaced counts the pivots that were raised.
	Replaced int

	left []float64 // the diagonal, kept up to date within a panel
}

// leastShare is the share of its size below which a pivot is rounding error, and is raised.
const leastShare = 1e-14

// Eliminate factors the columns from first to end, whose pivots have one sign, and updates all later ones.
// From column earliest on, it stops where no pivot is above a share of its size. It returns that column, or end.
func (p *Pivoted) Eliminate(t *Team, first, end int, sign float64, earliest int, share float64) int {
	n, j := p.Order(), first
	p.left = resized(p.left, n)
	for j < end && !t.IsStopped() {
		first = j
		for i := j; i < end; i++ {
			p.left[i] = sign * p.Column(i)[i]
		}
		for ; j < min(end, first+panelWidth); j++ {
			best := j
			for i := j; i < end; i++ {
				if p.left[i]*p.Sizes[best] > p.left[best]*p.Sizes[i] {
					best = i
				}
			}
			if j >= earliest && !(p.left[best] > share*p.Sizes[best]) {
				end = j
				break
			}
			p.swap(j, best)
			p.finish(first, j, sign)
		}
		if l := p.From(min(j, n-1), first); j < n && j > first {
			t.Multiply(p.From(j, j), Product{-sign, l.AsIs(), l.T(), n - j, n - j, j - first, Add | Lower})
		}
	}
	return end
}

// finish makes column j one of L, after those of its panel.
func (p *Pivoted) finish(first, j int, sign float64) {
	column := p.Column(j)[j:]
	for k := first; k < j; k++ {
		earlier := p.Column(k)[j:]
		kernel.AddScaled(column, -sign*earlier[0], earlier)
	}
	pivot := sign * column[0]
	if least := leastShare * p.Sizes[j]; !(pivot > least) {
		pivot, p.Replaced = max(least, -pivot), p.Replaced+1
	}
	root := math.Sqrt(pivot)
	kernel.Combine(column, sign/root, column, 0, column)
	column[0] = root
	for i, l := range column {
		p.left[j+i] -= l * l
	}
}

// swap exchanges the rows and the columns j ≤ k.
func (p *Pivoted) swap(j, k int) {
	if j == k {
		return
	}
	a, b := p.Column(j), p.Column(k)
	for c := range j {
		column := p.Column(c)
		column[j], column[k] = column[k], column[j]
	}
	for i := j + 1; i < k; i++ {
		a[i], p.Column(i)[k] = p.Column(i)[k], a[i]
	}
	for i := k + 1; i < len(a); i++ {
		a[i], b[i] = b[i], a[i]
	}
	a[j], b[k] = b[k], a[j]
	p.left[j], p.left[k] = p.left[k], p.left[j]
	p.Sizes[j], p.Sizes[k] = p.Sizes[k], p.Sizes[j]
	p.Sequence[j], p.Sequence[k] = p.Sequence[k], p.Sequence[j]
}

// Complement sets y, which has a row for each column from done to end and end columns, so that
// Y·A·Yᵀ is the block of those columns that is left to factor: Y = [−L₂₁·L₁₁⁻¹, I].
func (p *Pivoted) Complement(t *Team, y kernel.View, done, end int) {
	k := end - done
	column := func(j int) []float64 { return y.Data[j*y.Stride:][:k] }
	clear(y.Data[:end*y.Stride])
	for j := range k {
		column(done + j)[j] = 1
	}
	for last := done; last > 0; last -= panelWidth {
		first := max(0, last-panelWidth)
		t.Multiply(y.From(0, first), Product{-1, y.From(0, last).AsIs(), p.From(last, first).AsIs(), k, last - first, end - last, 0})
		for j := last - 1; j >= first; j-- {
			for i := j + 1; i < last; i++ {
				kernel.AddScaled(column(j), -p.Column(j)[i], column(i))
			}
			kernel.Combine(column(j), 1/p.Column(j)[j], column(j), 0, column(j))
		}
	}
}
