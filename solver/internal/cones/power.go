package cones

import (
	"math"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/phase"
)

// power is |f| ≤ a^α·b^β with α + β = 1, under the barrier of Chares (2009):
// −log(h² − f²) − β·log a − α·log b.
type power struct{ alpha, beta, byAlpha, byBeta float64 }

func newPower(members []cone.Cone, within *phase.Phase) Batch {
	c := &nonsymmetric{members: phase.Grow[scaling3](within, nil, len(members))[:len(members)], f: 2, a: 0, b: 1}
	geometries := make([]power, len(members))
	for k := range members {
		c.members[k].geometry = &geometries[k]
	}
	c.setExponents(members)
	return c
}

func (c *nonsymmetric) setExponents(members []cone.Cone) {
	for k, m := range members {
		if p, ok := c.members[k].geometry.(*power); ok && p.alpha != m.Alpha {
			*p = power{m.Alpha, 1 - m.Alpha, 1 / m.Alpha, 1 / (1 - m.Alpha)}
		}
	}
}

// TakeExponents follows a change of those in the product that the parts were split from.
func TakeExponents(parts []Part) {
	for _, part := range parts {
		if c, ok := part.Batch.(*nonsymmetric); ok {
			c.setExponents(part.members)
		}
	}
}

func powerContains(c cone.Cone, s []float64, slack float64) bool {
	return s[0] >= 0 && s[1] >= 0 && math.Abs(s[2]) <= math.Pow(s[0], c.Alpha)*math.Pow(s[1], 1-c.Alpha)*(1+slack)
}

func powerFromDual(c cone.Cone, z []float64) { z[0], z[1] = z[0]/c.Alpha, z[1]/(1-c.Alpha) }

func (p *power) rectify(x, weights *[3]float64, _ bool) {
	projectOnPlane(x, weights, p.alpha, p.beta, -1)
}

func (p *power) rescale([3]float64) {}

func (p *power) center() (s, z vec3) {
	s = vec3{0, math.Sqrt(1 + p.alpha), math.Sqrt(1 + p.beta)}
	return s, s
}

func (p *power) boundary(s vec3) float64   { return s.b * exp(p.alpha*log(s.a/s.b)) }
func (p *power) bounded(f float64) float64 { return math.Abs(f) }

// isSurelyInside uses the Padé bound ρ^α ≥ ((1 + α)·ρ + β)/(β·ρ + 1 + α), which holds for ρ ≥ 1.
func (p *power) isSurelyInside(s, base vec3, h float64) bool {
	more, less, alpha, beta := s.a*base.b, s.b*base.a, p.alpha, p.beta
	if more < less {
		more, less, alpha, beta = less, more, beta, alpha
	}
	return s.a > 0 && s.b > 0 && math.Abs(s.f)*((beta*more+(1+alpha)*less)*base.a*base.b) < h*less*((1+alpha)*more+beta*less)
}

func (p *power) dualToPrimal(z vec3) vec3 { return vec3{z.f, z.a * p.byAlpha, z.b * p.byBeta} }

func (p *power) barrierDerivatives(s vec3, h float64, into *barrier) {
	*into = barrier{
		byA: 1 / s.a, byB: 1 / s.b, ga: p.alpha * h, gb: p.beta * h, k: p.alpha * p.beta * h, ka: p.alpha,
		above: 1 / (h - s.f), below: 1 / (h + s.f), wa: p.beta, wb: p.alpha,
	}
}

// conjugatePoint reduces −∇f(s) = z to one equation in t = (1 − f²/h²)/2 ∈ (0, ½]:
//
//	1 − 2t = ω²·(1 + tβ/α)^2α·(1 + tα/β)^2β,
//
// where ω < 1 is |zf| as a share of the most that the dual cone allows.
func (p *power) conjugatePoint(z vec3, bound float64) vec3 {
	omega := math.Abs(z.f) / bound
	ra, rb := p.beta*p.byAlpha, p.alpha*p.byBeta
	square, deficit := omega*omega, (1-omega)*(1+omega)
	t, growth := deficit/(2+2*square), 0.0 // the root if the product were 1 + 2t
	for range maxRootSteps {
		growth = p.growth(t, ra, rb)
		slope := 2 * (1 + growth) * (p.beta/(1+ra*t) + p.alpha/(1+rb*t))
		change := max(-t/2, (deficit-2*t-square*growth)/(2+square*slope))
		t, growth = t+change, growth+slope*change
		if math.Abs(change) <= newtonDone*t {
			break
		}
	}
	// With k = 1/t: a = (αk + β)/za, b = (βk + α)/zb, and f = −zf·h²/k.
	k := 1 / t
	return vec3{-z.f * k * (1 + growth) / (bound * bound), (p.alpha*k + p.beta) / z.a, (p.beta*k + p.alpha) / z.b}
}

// growth returns (1 + ra·t)^2α·(1 + rb·t)^2β − 1, by its series near the boundary.
func (p *power) growth(t, ra, rb float64) float64 {
	const seriesBelow = 1e-5 // the next term is then below 1e-10 of the first
	if (ra+rb)*t < seriesBelow {
		return t * (2 + t*(2-p.beta*ra-p.alpha*rb))
	}
	return expm1(2 * (p.alpha*log1p(ra*t) + p.beta*log1p(rb*t)))
}
