package ipm

// mostRegularization is where more would swamp a program whose entries are near 1.
const mostRegularization = 1e-5

// RegularizeMore makes the factorization more stable and less exact, and reports
// whether there was room to.
func (m *Method) RegularizeMore() bool {
	if m.regularization.Rows*30 > mostRegularization {
		return false
	}
	m.regularization.Variables *= 30
	m.regularization.Rows *= 30
	m.system.Regularize(m.regularization)
	return true
}

// SetCautious switches the cones to their cautious scalings, or back.
func (m *Method) SetCautious(cautious bool) { m.cautious = cautious }
