package dense

import (
	"math"

	"github.com/cvxgo/cvxgo/solver/internal/kernel"
)

// secular is the equation 1/ρ + Σ zᵢ²/(poleᵢ − λ) = 0 for the eigenvalues of diag(poles) + ρ·z·zᵀ.
// The poles ascend, and a root follows each.
type secular struct {
	poles, z []float64
	rho      float64
}

// diagonalize sets the eigenvalues, and the eigenvectors with entry i in row rows[i]. It overwrites z and spare.
// The vectors are those of the z for which the roots are exact, so they are orthogonal.
func (s secular) diagonalize(t *Team, vectors Matrix, values []float64, rows []int, spare []float64) {
	const costPerEntry = 100
	k := len(s.poles)
	t.Each(k, costPerEntry*float64(k*k), func(j, _ int) { values[j] = s.root(j, vectors.Column(j)) })
	for i := range spare {
		spare[i] = vectors.Column(i)[i]
	}
	for j, pole := range s.poles {
		for i, gap := range vectors.Column(j) {
			if i != j {
				spare[i] *= gap / (s.poles[i] - pole)
			}
		}
	}
	for i, square := range spare {
		s.z[i] = math.Copysign(math.Sqrt(math.Abs(square)), s.z[i])
	}
	for j := range k {
		column := vectors.Column(j)
		for i, gap := range column {
			spare[rows[i]] = s.z[i] / gap
		}
		kernel.Combine(column, 1/math.Sqrt(kernel.Dot(spare, spare)), spare, 0, spare)
	}
}

// root returns root j, and sets each pole's difference from it to full precision. It
// interpolates by the two poles around it (Li, 1993), and bisects when that fails.
func (s secular) root(j int, gaps []float64) float64 {
	const mostSteps = 200
	k := len(s.poles)
	if k == 1 {
		gaps[0] = -s.rho * s.z[0] * s.z[0]
		return s.poles[0] - gaps[0]
	}
	// The root is origin + shift, with the nearer pole as the origin.
	origin, split, low, high := s.poles[j], min(j+1, k-1), 0.0, s.rho*kernel.Dot(s.z, s.z)*(1+4*epsilon)
	if j < k-1 {
		high = s.poles[j+1] - origin
	}
	shift := high / 2
	for step := range mostSteps {
		left, leftSlope := sumPoles(gaps[:split], s.poles, s.z, origin, shift)
		right, rightSlope := sumPoles(gaps[split:], s.poles[split:], s.z[split:], origin, shift)
		f := 1/s.rho + left + right
		if math.Abs(f) <= 4*epsilon*(1/s.rho+math.Abs(left)+math.Abs(right)) || step == mostSteps-1 {
			break
		}
		switch {
		case f > 0:
			high = shift
		case step == 0 && j < k-1:
			origin, low, high, shift = s.poles[j+1], -high, 0, -shift
		default:
			low = shift
		}
		near, far := gaps[split-1], gaps[split]
		a, b, c := f-near*leftSlope-far*rightSlope, (near+far)*f-near*far*(leftSlope+rightSlope), near*far*f
		radical := math.Sqrt(math.Abs(b*b - 4*a*c))
		if j == k-1 {
			radical = -radical
		}
		next := shift + 2*c/(b+radical)
		if b*radical < 0 {
			next = shift + (b-radical)/(2*a)
		}
		if step > 0 && math.Abs(next-shift) <= 2*epsilon*math.Abs(shift) {
			break
		}
		if !(low < next && next < high) {
			next = (low + high) / 2
		}
		shift = next
	}
	return origin + shift
}

func sumPoles(gaps, poles, z []float64, origin, shift float64) (sum, slope float64) {
	poles, z = poles[:len(gaps)], z[:len(gaps)]
	for i := range gaps {
		gaps[i] = poles[i] - origin - shift
		ratio := z[i] / gaps[i]
		sum, slope = sum+z[i]*ratio, slope+ratio*ratio
	}
	return sum, slope
}
