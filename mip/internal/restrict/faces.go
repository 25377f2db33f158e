package restrict

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/svec"
)

// selectRows keeps the rows that are still undecided, and reports whether the others hold.
// A cone that the constants confine to a face is replaced by that face, since an
// interior-point method would leave it by the square root of its tolerance.
func (r *restriction) selectRows() bool {
	r.row = slices.Repeat([]int{-1}, len(r.rows))
	from := 0
	for _, c := range r.given.Cones {
		if !r.selectCone(c, from) {
			return false
		}
		from += c.Dim
	}
	return true
}

func (r *restriction) selectCone(c cone.Cone, from int) bool {
	to := from + c.Dim
	s := r.rows[from:to]
	switch c.Kind {
	case cone.Zero, cone.Nonnegative:
		return r.selectLinear(c.Kind, from, to)
	case cone.SecondOrder:
		if s[0].isConstant {
			return s[0].most() >= 0 && r.selectBall(c, from, from+1, s[0].constant, s[0].most())
		}
	case cone.RotatedSecondOrder, cone.Power:
		mean := func(a, b float64) float64 { return math.Sqrt(2 * max(a, 0) * max(b, 0)) }
		if c.Kind == cone.Power {
			mean = func(a, b float64) float64 { return math.Pow(max(a, 0), c.Alpha) * math.Pow(max(b, 0), 1-c.Alpha) }
		}
		if s[0].isNonpositive() || s[1].isNonpositive() {
			return r.selectLinear(cone.Nonnegative, from, from+2) && r.selectLinear(cone.Zero, from+2, to)
		}
		if s[0].isConstant && s[1].isConstant {
			return r.selectBall(c, from, from+2, mean(s[0].constant, s[1].constant), mean(s[0].most(), s[1].most()))
		}
	case cone.Exponential:
		if s[1].isNonpositive() || s[2].isNonpositive() {
			return r.selectApex(from)
		}
		if s[0].isConstant && s[1].isConstant && s[2].isConstant {
			return s[0].constant-s[0].slack <= s[1].constant*(math.Log(s[2].most()/s[1].constant)+rounding)
		}
	case cone.Semidefinite:
		return r.selectSemidefinite(from, to)
	}
	r.keep(c, from)
	return true
}

// selectSemidefinite holds at zero the lines whose diagonal entry is, and keeps the minor of the others.
func (r *restriction) selectSemidefinite(from, to int) bool {
	n, _ := svec.Order(to - from)
	s := r.rows[from:to]
	if !slices.ContainsFunc(s, func(s rowState) bool { return !s.isConstant }) {
		return isSemidefinite(s, n)
	}
	var minor []int
	for j := range n {
		for i := j; i < n; i++ {
			row := from + svec.Index(n, i, j)
			if !s[svec.Index(n, i, i)].isNonpositive() && !s[svec.Index(n, j, j)].isNonpositive() {
				minor = append(minor, row)
			} else if !r.selectLinear(cone.Zero, row, row+1) {
				return false
			}
		}
	}
	if len(minor) > 0 {
		r.Cones = append(r.Cones, cone.Cone{Kind: cone.Semidefinite, Dim: len(minor)})
	}
	for _, i := range minor {
		r.row[i], r.B = len(r.B), append(r.B, r.rows[i].constant)
	}
	return true
}

// isSemidefinite tests constant rows by Cholesky's method, with the diagonal raised by what it may be off.
func isSemidefinite(s []rowState, n int) bool {
	matrix := mat.NewSymDense(n, nil)
	for j := range n {
		for i := j; i < n; i++ {
			entry := s[svec.Index(n, i, j)]
			if i == j {
				entry.constant = entry.most()*(1+dataTolerance) + math.SmallestNonzeroFloat64
			}
			matrix.SetSym(i, j, entry.constant/svec.Weight(i, j))
		}
	}
	return new(mat.Cholesky).Factorize(matrix)
}

func (s rowState) most() float64       { return s.constant + s.slack }
func (s rowState) isNonpositive() bool { return s.isConstant && s.constant <= 0 }

// selectBall takes a cone that bounds the norm of its rows from tail on by a radius, or at most by most.
func (r *restriction) selectBall(c cone.Cone, from, tail int, radius, most float64) bool {
	norm, least, isConstant := 0.0, 0.0, true
	for _, s := range r.rows[tail : from+c.Dim] {
		if isConstant = isConstant && s.isConstant; s.isConstant {
			norm, least = math.Hypot(norm, s.constant), math.Hypot(least, max(0, math.Abs(s.constant)-s.slack))
		}
	}
	if !isConstant && norm < radius*(1-rounding) {
		r.keep(c, from)
		return true
	}
	for i := tail; i < from+c.Dim; i++ {
		if !r.rows[i].isConstant {
			r.selectLinear(cone.Zero, i, i+1)
		}
	}
	return least <= most*(1+rounding)
}

// selectApex takes the face s₀ ≤ 0, s₁ = 0, s₂ ≥ 0 of an exponential cone.
func (r *restriction) selectApex(from int) bool {
	if s := r.rows[from]; !s.isConstant {
		r.row[from], r.rows[from].sign = len(r.B), -1
		r.addLinear(cone.Nonnegative, -s.constant)
	} else if s.constant > s.slack {
		return false
	}
	return r.selectLinear(cone.Zero, from+1, from+2) && r.selectLinear(cone.Nonnegative, from+2, from+3)
}

func (r *restriction) selectLinear(kind cone.Kind, from, to int) bool {
	for i := from; i < to; i++ {
		if s := r.rows[i]; !s.isConstant {
			r.row[i] = len(r.B)
			r.addLinear(kind, s.constant)
		} else if s.most() < 0 || kind == cone.Zero && s.constant > s.slack {
			return false
		}
	}
	return true
}

func (r *restriction) addLinear(kind cone.Kind, b float64) {
	if last := len(r.Cones) - 1; last >= 0 && r.Cones[last].Kind == kind {
		r.Cones[last].Dim++
	} else {
		r.Cones = append(r.Cones, cone.Cone{Kind: kind, Dim: 1})
	}
	r.B = append(r.B, b)
}

func (r *restriction) keep(c cone.Cone, from int) {
	r.Cones = append(r.Cones, c)
	for i := from; i < from+c.Dim; i++ {
		r.row[i], r.B = len(r.B), append(r.B, r.rows[i].constant)
	}
}
