// Package quadratic examines and factors the matrix of a quadratic objective,
// which is given by its upper triangle.
package quadratic

import (
	"math"
	"math/rand/v2"

	"github.com/cvxgo/cvxgo/cone"
)

const (
	// slack is how negative an eigenvalue may be once the diagonal is scaled to 1.
	// Files with five or six digits leave that much of a singular matrix.
	slack = 1e-4
	// negligible is the size, beside the largest entry, to which a zero on the
	// diagonal may have been rounded.
	negligible = 1e-12

	searchSteps = 300
)

// Downhill looks for a direction x in which xᵀPx is clearly negative, and returns
// the variable that has the largest part in it.
func Downhill(p *cone.Matrix) (variable int, found bool) {
	scale := diagonal(p)
	largest := 0.0
	for _, v := range p.Values {
		largest = max(largest, math.Abs(v))
	}
	for j, d := range scale {
		if d < -negligible*largest {
			return j, true
		}
		if d > 0 {
			scale[j] = 1 / math.Sqrt(d)
		} else if largest > 0 {
			scale[j] = 1 / math.Sqrt(negligible*largest)
		}
	}

	offDiagonal := make([]float64, p.Cols)
	dominant := true
	for j := range p.Cols {
		rows, values := p.Column(j)
		for k, i := range rows {
			if i == j {
				continue
			}
			v := math.Abs(values[k] * scale[i] * scale[j])
			if v > 1+slack {
				return j, true
			}
			offDiagonal[i], offDiagonal[j] = offDiagonal[i]+v, offDiagonal[j]+v
			dominant = dominant && max(offDiagonal[i], offDiagonal[j]) <= 1
		}
	}
	if dominant {
		return 0, false
	}
	return search(p, scale)
}

func diagonal(p *cone.Matrix) []float64 {
	d := make([]float64, p.Cols)
	for j := range d {
		if rows, values := p.Column(j); len(rows) > 0 && rows[len(rows)-1] == j {
			d[j] = values[len(rows)-1]
		}
	}
	return d
}

// search runs conjugate gradients on SPS + slack·I. They meet a direction of
// negative curvature as soon as their Krylov space holds one.
func search(p *cone.Matrix, scale []float64) (variable int, found bool) {
	n := p.Cols
	random := rand.New(rand.NewPCG(1, 2))
	residual, direction, image := make([]float64, n), make([]float64, n), make([]float64, n)
	for j := range residual {
		residual[j] = random.NormFloat64()
	}
	copy(direction, residual)
	size := dot(residual, residual)
	for range searchSteps {
		multiply(image, p, scale, direction)
		curvature := dot(direction, image)
		if curvature < 0 {
			return largestEntry(direction), true
		}
		for j := range residual {
			residual[j] -= size / curvature * image[j]
		}
		next := dot(residual, residual)
		if !(next > 1e-20) {
			break
		}
		for j := range direction {
			direction[j] = residual[j] + next/size*direction[j]
		}
		size = next
	}
	return 0, false
}

func multiply(y []float64, p *cone.Matrix, scale, x []float64) {
	for j := range y {
		y[j] = slack * x[j]
		rows, values := p.Column(j)
		for k, i := range rows {
			v := values[k] * scale[i] * scale[j]
			if y[j] += v * x[i]; i != j {
				y[i] += v * x[j]
			}
		}
	}
}

func dot(a, b []float64) float64 {
	sum := 0.0
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}

func largestEntry(x []float64) int {
	best := 0
	for j, v := range x {
		if math.Abs(v) > math.Abs(x[best]) {
			best = j
		}
	}
	return best
}
