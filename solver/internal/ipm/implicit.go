package ipm

import "github.com/cvxgo/cvxgo/solver/internal/kernel"

// In an inverted cone, H⁻¹ is at hand and H is not, and a product with one would not undo one
// with the other. So its targets d are in terms of z, and its Δs comes from the primal equation:
//
//	z′ = H⁻¹·A·x′ − t,   with t = d + 2θ·z − (η + θ)·H⁻¹·rz,
//	Δs = θ·s − A·x′ − (η + θ)·rz.
//
// The system is solved for z′ + t, which moves t to the right-hand side of the variables.

// target is a multiple of a vector d, and the share η that goes with it.
type target struct {
	eta, weight float64
	d           []float64
}

// scaleResidual sets H⁻¹·rz for the iterate, after the cones' Update.
func (m *Method) scaleResidual() {
	for _, b := range m.system.Inverted() {
		b.Scale(m.scaledResidual[b.From:b.To], m.residual.z[b.From:b.To])
	}
}

// shiftRightSide replaces the right-hand side in the inverted cones.
func (m *Method) shiftRightSide(v vector, t target) {
	for _, b := range m.system.Inverted() {
		rows := v.z[b.From:b.To]
		kernel.Combine(rows, t.weight, t.d[b.From:], -t.eta, m.scaledResidual[b.From:])
		b.AddTransposed(v.x, rows)
		clear(rows)
	}
}

// shiftSolution turns z′ + t into z′.
func (m *Method) shiftSolution(v vector, t target) {
	for _, b := range m.system.Inverted() {
		rows, scaled := v.z[b.From:b.To], m.scaledResidual[b.From:]
		for i, d := range t.d[b.From:b.To] {
			rows[i] -= t.weight*d - t.eta*scaled[i]
		}
	}
}

// factorizeAffine is factorize for the affine direction, whose targets it completes, and the τ direction.
func (m *Method) factorizeAffine(dir *direction, tauDirection vector) (ok bool) {
	if !m.system.Update(m.pair()) {
		return false
	}
	m.scaleResidual()
	for _, b := range m.system.Inverted() {
		copy(dir.d[b.From:b.To], m.Z[b.From:])
	}
	affine, tau := target{1, 1, m.Z}, target{1, 2, m.Z}
	if m.shiftRightSide(dir.change, affine); !m.nearRay {
		m.shiftRightSide(tauDirection, tau)
	}
	m.replacedPivots, ok = m.system.Factorize(&[2][]float64{dir.change.all, tauDirection.all})
	if m.shiftSolution(dir.change, affine); !m.nearRay {
		m.shiftSolution(tauDirection, tau)
	}
	return ok
}

// targetGap returns zᵀd, with sᵀd in the inverted cones.
func (m *Method) targetGap(d []float64) float64 {
	sum, from := 0.0, 0
	for _, b := range m.system.Inverted() {
		sum += m.Dot(m.Z[from:b.From], d[from:]) + m.Dot(m.S[b.From:b.To], d[b.From:])
		from = b.To
	}
	return sum + m.Dot(m.Z[from:], d[from:])
}

// recoverInverted sets Δs in the inverted cones.
func (m *Method) recoverInverted(dir *direction) {
	for _, b := range m.system.Inverted() {
		rows := dir.S[b.From:b.To]
		kernel.Combine(rows, dir.theta, m.S[b.From:], -(dir.eta + dir.theta), m.residual.z[b.From:])
		b.AddProduct(rows, -1, dir.change.x)
	}
}

// clearInverted zeroes an error in the primal equations of the inverted cones, which hold by construction.
func (m *Method) clearInverted(e []float64) {
	for _, b := range m.system.Inverted() {
		clear(e[b.From:b.To])
	}
}

// applyScaling sets dst to H times the z of a solution, and to zero in the inverted cones.
func (m *Method) applyScaling(dst []float64, solution vector) {
	m.cones.Apply(dst, solution.z)
	for _, b := range m.system.Direct() {
		copy(dst[b.From:b.To], b.Scaled(solution.all))
	}
}
