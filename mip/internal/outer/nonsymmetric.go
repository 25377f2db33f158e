package outer

import (
	"math"

	"github.com/cvxgo/cvxgo/internal/num"
)

// widestRange is the logarithm of the largest ratio of two coefficients of a tangent, in the rows' units.
const widestRange = 25

// family is the tangents of a cone of three rows, by a parameter that is a logarithm.
type family interface {
	// normal returns the coefficients of a tangent: their product with s is nonnegative on the cone.
	normal(parameter, sign float64) [3]float64
	// through returns the parameters of the tangents at the points that s reaches by moving one entry. Some may be NaN.
	through(s [3]float64) [3]float64
	// ofDual returns the parameter of the tangent that a dual vector is.
	ofDual(z []float64) float64
}

// nonsymmetric is an exponential or a power cone.
type nonsymmetric struct {
	family
	s    [3]form
	unit [3]float64
	row  int
	// middle is the parameter that the units suggest.
	middle float64
	signs  []float64
}

func (b *builder) addNonsymmetric(s []term, f family, signs ...float64) *nonsymmetric {
	set := &nonsymmetric{family: f, row: s[0].row, signs: signs}
	for k, t := range s {
		set.unit[k] = b.unitOf(t)
		set.s[k] = b.shorten(t.form, set.unit[k])
	}
	b.sets = append(b.sets, set)
	return set
}

func (b *builder) addExponential(s []term) {
	b.addNonnegative(s[1].form)
	b.addNonnegative(s[2].form)
	set := b.addNonsymmetric(s, exponential{}, 1)
	set.middle = math.Log(set.unit[2] / set.unit[1])
}

func (b *builder) addPower(s []term, alpha float64) {
	b.addNonnegative(s[0].form)
	b.addNonnegative(s[1].form)
	set := b.addNonsymmetric(s, power{alpha}, 1, -1)
	set.middle = math.Log(set.unit[0] / set.unit[1])
}

func (set *nonsymmetric) cut(normal [3]float64, c *collector) {
	for k, v := range normal {
		c.add(v, set.s[k])
	}
	c.emit()
}

func (set *nonsymmetric) seed(c *collector) {
	for _, sign := range set.signs {
		for _, step := range [...]float64{-2, 0, 2} {
			set.cut(set.normal(set.middle+step, sign), c)
		}
	}
}

// separate takes the tangent that is furthest from the point, of a few.
func (set *nonsymmetric) separate(p point, c *collector) {
	s := [3]float64{set.s[0].at(p), set.s[1].at(p), set.s[2].at(p)}
	through := set.through(s)
	var best [3]float64
	deepest := 0.0
	try := func(parameter float64) {
		normal := set.normal(max(set.middle-widestRange, min(parameter, set.middle+widestRange)), math.Copysign(1, s[2]))
		var violation, terms, length float64
		for k, v := range normal {
			violation, terms = violation-v*s[k], terms+math.Abs(v*s[k])
			if !set.s[k].isConstant() {
				length = math.Hypot(length, v*set.unit[k])
			}
		}
		if depth := violation / max(length, rounding*terms); violation > c.tolerance*terms && depth > deepest {
			best, deepest = normal, depth
		}
	}
	for k, parameter := range through {
		try(parameter)
		if num.IsFinite(parameter) {
			try((parameter + through[(k+1)%3]) / 2)
		}
	}
	// On a face, the tangents above are at the end of their range.
	for step := 1.0; step < widestRange && min(s[1], math.Abs(s[0]), math.Abs(s[2])) <= 0; step *= 2 {
		try(set.middle - step)
		try(set.middle + step)
	}
	if deepest > 0 {
		set.cut(best, c)
	}
}

func (set *nonsymmetric) support(proof *certificate, c *collector) {
	z := proof.z[set.row : set.row+3]
	if parameter := set.ofDual(z); proof.isActive(set.row, set.row+3) && math.Abs(parameter-set.middle) < widestRange {
		set.cut(set.normal(parameter, math.Copysign(1, -z[2])), c)
	}
}

// exponential has the tangents eʳ·s₀ + eʳ(1 − r)·s₁ ≤ s₂, which touch where s₀ = r·s₁.
type exponential struct{}

func (exponential) normal(r, _ float64) [3]float64 { return [3]float64{-1, r - 1, math.Exp(-r)} }

func (exponential) through(s [3]float64) [3]float64 {
	s1, s2 := max(s[1], 0), max(s[2], 0)
	// Where s₁ = 0, any r with eʳ·s₀ > s₂ will do.
	return [3]float64{s[0] / s1, math.Log(s2 / s1), 1 + math.Log(s2/s[0])}
}

func (exponential) ofDual(z []float64) float64 { return math.Log(-z[0] / z[2]) }

// power has the tangents ±s₂ ≤ α·e^((α−1)r)·s₀ + (1 − α)·e^(αr)·s₁, which touch where s₀ = eʳ·s₁.
type power struct{ alpha float64 }

func (p power) normal(r, sign float64) [3]float64 {
	return [3]float64{p.alpha * math.Exp((p.alpha-1)*r), (1 - p.alpha) * math.Exp(p.alpha*r), -sign}
}

func (p power) through(s [3]float64) [3]float64 {
	s0, s1, s2 := max(s[0], 0), max(s[1], 0), math.Abs(s[2])
	return [3]float64{math.Log(s0 / s1), math.Log(s2/s1) / p.alpha, math.Log(s0/s2) / (1 - p.alpha)}
}

func (p power) ofDual(z []float64) float64 { return math.Log(p.alpha * z[1] / ((1 - p.alpha) * z[0])) }
