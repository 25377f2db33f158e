package ipm

// Probe solves the factored system for a right-hand side of noise in x and z, which is
// one step of inverse iteration. The result is large along what the matrix nearly
// annihilates. It is good until the next step.
func (m *Method) Probe(noise func(int) float64) []float64 {
	v := m.step.change
	clear(v.all)
	for i := range len(v.x) + len(v.z) {
		v.all[i] = noise(i)
	}
	m.system.Solve(v.all, v.all)
	return v.all
}

// InverseIteration moves v towards a null vector of A and P. It subtracts a correction,
// so the rounding of the factor does not limit it. It returns ‖(Pv, Av)‖∞/‖v‖∞ as it was.
func (m *Method) InverseIteration(v []float64) float64 {
	image := m.rhs
	clear(image.all)
	clear(m.step.Z)
	m.product.Multiply(image.z, image.x, v, m.step.Z)
	m.program.P.AddSymmetricProduct(image.x, v)
	share := m.MaxAbs(image.all) / m.MaxAbs(v)
	m.system.Solve(image.all, image.all)
	m.AddScaled(v, -1, image.x)
	clear(image.all)
	return share
}
