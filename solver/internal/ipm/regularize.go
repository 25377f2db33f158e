package ipm

// The range of the regularization, for a program whose entries are near 1.
const (
	leastRegularization = 1e-16
	firstRegularization = 1e-8
	mostRegularization  = 1e-4
)

// errorSplit splits the error of an unrefined direction by its cause.
type errorSplit struct{ variables, rows, rounding float64 }

// splitError uses that regularization alone would leave a KKT residual of exactly (−ε·x′, ε·z′).
func (m *Method) splitError(kktResidual, rest vector, dir *direction) errorSplit {
	r := m.regularization
	// What the regularization acted on: Δ′, or Δ near a ray.
	along := 0.0
	if m.nearRay {
		along = dir.theta
	}
	m.Combine(rest.x, r.Variables, dir.change.x, r.Variables*along, m.X)
	m.Combine(rest.z, -r.Rows, dir.change.z, -r.Rows*along, m.Z)
	m.system.ClearUnregularized(rest.all)
	m.cones.RemoveRadial(rest.z, m.S)
	b := errorSplit{variables: m.MaxAbs(rest.x), rows: m.MaxAbs(rest.z)}
	m.AddScaled(rest.x, 1, kktResidual.x)
	m.AddScaled(rest.z, 1, kktResidual.z)
	b.rounding = max(m.MaxAbs(rest.x), m.MaxAbs(rest.z))
	return b
}

// tuneRegularization moves ε towards where the last direction would have needed
// the least refinement: down if ε caused its error, and up if rounding did.
func (m *Method) tuneRegularization(isUsable bool) {
	const factor = 10
	r, b := m.regularization, m.refiner.errorSplit
	switch own := max(b.variables, b.rows); {
	case !isUsable:
		r.Variables, r.Rows = r.Variables*factor, r.Rows*factor
	case m.refiner.used == 0:
	case b.rounding > own && m.replacedPivots == 0 && m.refiner.errorRatio <= 1:
	case b.rounding > own && b.variables < b.rows:
		r.Variables *= factor
	case b.rounding > own:
		r.Rows *= factor
	case b.rounding > own/factor:
	case b.variables > b.rows:
		r.Variables /= factor
	default:
		r.Rows /= factor
	}
	r.Variables = min(max(r.Variables, leastRegularization), mostRegularization)
	r.Rows = min(max(r.Rows, leastRegularization), mostRegularization)
	if r != m.regularization {
		m.regularization = r
		m.system.Regularize(r)
	}
}
