package cones

// vec3 is a vector of a three-dimensional cone, whose coordinate f is bounded by a
// concave function of the positive coordinates a and b.
type vec3 struct{ f, a, b float64 }

func (u vec3) dot(v vec3) float64   { return u.f*v.f + u.a*v.a + u.b*v.b }
func (u vec3) times(t float64) vec3 { return vec3{t * u.f, t * u.a, t * u.b} }

// plus returns u + t·v.
func (u vec3) plus(t float64, v vec3) vec3 { return vec3{u.f + t*v.f, u.a + t*v.a, u.b + t*v.b} }

func (u vec3) cross(v vec3) vec3 {
	return vec3{u.a*v.b - u.b*v.a, u.b*v.f - u.f*v.b, u.f*v.a - u.a*v.f}
}

// sym3 is a symmetric matrix.
type sym3 struct{ ff, fa, fb, aa, ab, bb float64 }

func (m *sym3) apply(v vec3) vec3 {
	return vec3{m.ff*v.f + m.fa*v.a + m.fb*v.b, m.fa*v.f + m.aa*v.a + m.ab*v.b, m.fb*v.f + m.ab*v.a + m.bb*v.b}
}

// addOuter adds t·vvᵀ.
func (m *sym3) addOuter(t float64, v vec3) {
	u := v.times(t)
	m.ff, m.fa, m.fb = m.ff+u.f*v.f, m.fa+u.f*v.a, m.fb+u.f*v.b
	m.aa, m.ab, m.bb = m.aa+u.a*v.a, m.ab+u.a*v.b, m.bb+u.b*v.b
}

// upper3 is an upper triangular matrix.
type upper3 sym3

func (m *upper3) apply(v vec3) vec3 {
	return vec3{m.ff*v.f + m.fa*v.a + m.fb*v.b, m.aa*v.a + m.ab*v.b, m.bb * v.b}
}

func (m *upper3) applyTransposed(v vec3) vec3 {
	return vec3{m.ff * v.f, m.fa*v.f + m.aa*v.a, m.fb*v.f + m.ab*v.a + m.bb*v.b}
}

func (m *upper3) invert() {
	ff, aa, bb := 1/m.ff, 1/m.aa, 1/m.bb
	fa, ab := -m.fa*ff*aa, -m.ab*aa*bb
	m.ff, m.fa, m.fb, m.aa, m.ab, m.bb = ff, fa, -(m.fa*ab+m.fb*bb)*ff, aa, ab, bb
}

// around returns the upper triangle of m·inner·mᵀ, by rows.
func (m *upper3) around(inner *sym3) (onF, onA vec3, onB float64) {
	f, a, b := vec3{m.ff, m.fa, m.fb}, vec3{0, m.aa, m.ab}, vec3{0, 0, m.bb}
	innerF, innerA := inner.apply(f), inner.apply(a)
	return vec3{f.dot(innerF), a.dot(innerF), b.dot(innerF)}, vec3{0, a.dot(innerA), b.dot(innerA)}, m.bb * inner.bb * m.bb
}
