package cones

import "math"

// barrier describes, at one point, the function
//
//	−log(h − f) − log(h + f) − wa·log a − wb·log b,
//
// where h(a, b) is concave and homogeneous. A cone that bounds f from above only
// has no second term. Every such h has ∇²h[u, v] = −k·(ua/a − ub/b)·(va/a − vb/b).
//
// Near the boundary the Hessian's condition passes 1e20, so it is never formed:
// the formulas below build its root from sums of positive terms.
type barrier struct {
	byA, byB     float64 // 1/a and 1/b
	ga, gb       float64 // a·∂h/∂a and b·∂h/∂b
	k, ka        float64 // k is homogeneous too, with a·∂k/∂a = ka·k
	above, below float64 // 1/(h − f), and 1/(h + f) or 0
	wa, wb       float64
}

// root sets r to the Cholesky factor, with rᵀr the Hessian, and returns the point itself times r.
func (p *barrier) root(r *upper3) vec3 {
	up, down := p.above*p.above, p.below*p.below
	over := 1 / (up + down)
	first := math.Sqrt(up + down)
	coupling := (down - up) * over * first

	// What is left of the Hessian once f is eliminated, in units of a and b.
	slope, curvature, h := 4*up*down*over, p.k*(p.above+p.below), p.ga+p.gb
	aa, ab := slope*p.ga*p.ga+curvature+p.wa, slope*p.ga*p.gb-curvature
	det := slope*(curvature*h*h+p.ga*p.ga*p.wb+p.gb*p.gb*p.wa) + curvature*(p.wa+p.wb) + p.wa*p.wb
	second := math.Sqrt(aa)
	bySecond := 1 / second
	third := math.Sqrt(det) * bySecond

	r.ff, r.fa, r.fb = first, coupling*p.ga*p.byA, coupling*p.gb*p.byB
	r.aa, r.ab, r.bb = second*p.byA, ab*bySecond*p.byB, third*p.byB
	return vec3{(p.below - p.above) * over * first, (slope*p.ga*h + p.wa) * bySecond, third}
}

// third returns the third derivative applied to u and v.
func (p *barrier) third(u, v vec3) vec3 {
	ua, ub, va, vb := u.a*p.byA, u.b*p.byB, v.a*p.byA, v.b*p.byB
	du, dv := ua-ub, va-vb
	hu, hv, huv := p.ga*ua+p.gb*ub, p.ga*va+p.gb*vb, -p.k*du*dv

	// Each −log ψ gives ∇ψ·(ψuv/ψ² − 2ψu·ψv/ψ³) + (ψu·∇²h·v + ψv·∇²h·u)/ψ² − ∇³h[u, v]/ψ.
	up, down := p.above*p.above, p.below*p.below
	upper := up * (huv - 2*(hu-u.f)*(hv-v.f)*p.above)
	lower := down * (huv - 2*(hu+u.f)*(hv+v.f)*p.below)
	mixed := -p.k * (up*((hu-u.f)*dv+(hv-v.f)*du) + down*((hu+u.f)*dv+(hv+v.f)*du))
	curvature := p.k * (p.above + p.below)
	return vec3{
		f: lower - upper,
		a: p.byA * ((upper+lower)*p.ga + mixed + curvature*(p.ka*du*dv-ua*dv-va*du) - 2*p.wa*ua*va),
		b: p.byB * ((upper+lower)*p.gb - mixed + curvature*((1-p.ka)*du*dv+ub*dv+vb*du) - 2*p.wb*ub*vb),
	}
}
