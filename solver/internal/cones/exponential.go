package cones

import (
	"math"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/phase"
)

// exponential is f ≤ a·(log(b/a) − shift). The shift is what scaling b apart from
// f and a makes of the standard cone, so b can have units of its own. The barrier is
// the usual one of degree 3 (Chares, 2009): −log(h − f) − log a − log b.
type exponential struct{ shift float64 }

func newExponential(members []cone.Cone, within *phase.Phase) Batch {
	c := &nonsymmetric{members: phase.Grow[scaling3](within, nil, len(members))[:len(members)], f: 0, a: 1, b: 2}
	geometries := make([]exponential, len(members))
	for k := range geometries {
		c.members[k].geometry = &geometries[k]
	}
	return c
}

func exponentialContains(_ cone.Cone, s []float64, slack float64) bool {
	f, a, b := s[0], s[1], s[2]
	if a == 0 {
		return f <= 0 && b >= 0
	}
	return a > 0 && b > 0 && f-slack*math.Abs(f) <= a*(math.Log(b/a)+slack)
}

func exponentialFromDual(_ cone.Cone, z []float64) { z[0], z[1] = z[0]-z[1], -z[0] }

func (e *exponential) rectify(x, weights *[3]float64, alike bool) {
	if !alike {
		projectOnPlane(x, weights, 1, -1, 0)
		return
	}
	mean, _ := weightedMean(x[:], weights[:])
	*x = [3]float64{mean, mean, mean}
}

func (e *exponential) rescale(x [3]float64) { e.shift = math.Log(x[2] / x[1]) }

func (e *exponential) center() (s, z vec3) {
	// Without a shift, this is the solution of s = −∇f(s).
	s = vec3{-0.8278383990656786, 0.8051020015847954, 1.290927709856958}
	return vec3{s.f - e.shift*s.a, s.a, s.b}, vec3{s.f, s.a + e.shift*s.f, s.b}
}

func (e *exponential) boundary(s vec3) float64   { return s.a * (log(s.b/s.a) - e.shift) }
func (e *exponential) bounded(f float64) float64 { return f }

// isSurelyInside uses the Padé bound log ρ ≥ 2(ρ − 1)/(ρ + 1) for ρ ≥ 1, and log ρ ≥ (ρ − 1/ρ)/2 below.
func (e *exponential) isSurelyInside(s, base vec3, h float64) bool {
	above, below := s.b*base.a, s.a*base.b
	numerator, denominator := 2*(above-below), above+below
	if above < below {
		numerator, denominator = (above-below)*denominator, 2*above*below
	}
	return s.a > 0 && s.b > 0 && s.f < s.a*(h/base.a+numerator/denominator)
}

// dualToPrimal follows from the dual cone, −za ≤ −zf·(log(−zb/zf) + 1 + shift).
func (e *exponential) dualToPrimal(z vec3) vec3 { return vec3{z.f*(1+2*e.shift) - z.a, -z.f, z.b} }

func (e *exponential) barrierDerivatives(s vec3, h float64, into *barrier) {
	*into = barrier{byA: 1 / s.a, byB: 1 / s.b, ga: h - s.a, gb: s.a, k: s.a, ka: 1, above: 1 / (h - s.f), wa: 1, wb: 1}
}

// conjugatePoint reduces −∇f(s) = z to q + log(1 + q) = depth, with q = −1/(a·zf).
// So 1 + q is Wright's ω function of 1 + depth.
func (e *exponential) conjugatePoint(z vec3, h float64) vec3 {
	unit := -1 / z.f
	logRatio, depth := h*unit+2*e.shift, (h-e.dualToPrimal(z).f)*unit
	q := depth * (4 + depth) / (8 + depth) // right to second order at 0, and to first at ∞
	for range maxRootSteps {
		excess, slope := q+log1p(q)-depth, 1+1/(1+q)
		change := excess / (slope + excess/(2*slope*(1+q)*(1+q))) // Halley's method
		if q -= change; math.Abs(change) <= halleyDone*q {
			break
		}
	}
	a := unit / q
	return vec3{a*(depth-q-logRatio) - unit, a, (1 + q) / (q * z.b)}
}

const (
	// maxRootSteps bounds iterations that take two or three steps.
	maxRootSteps = 30
	// After a relative change this small, the error is its cube for Halley's method, and its square for Newton's.
	halleyDone, newtonDone = 1e-5, 1e-4
)
