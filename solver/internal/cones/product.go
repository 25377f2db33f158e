package cones

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/solver/internal/parallel"
)

// Product is all of K. Its methods are those of [Batch], run on every part, with
// the parts shared among a pool's workers.
type Product struct {
	Parts  []Part
	Degree int

	pool *parallel.Pool
	loop parallel.Loop[*Product]
	arguments
	steps []float64
}

type arguments struct {
	dst, src    []float64
	point, step Pair
	centering   Centering
	alpha       float64
	band        Band
}

// NewProduct returns the product of the parts.
func NewProduct(parts []Part, pool *parallel.Pool) *Product {
	p := &Product{Parts: parts, pool: PoolFor(parts, pool), steps: make([]float64, len(parts)+1)}
	for _, part := range parts {
		p.Degree += part.Degree()
	}
	return p
}

func (p *Product) each(a arguments, body func(p *Product, k, worker int)) {
	p.arguments = a
	p.loop.Run(p.pool, p, len(p.Parts), body)
}

// Center is [Batch.Center].
func (p *Product) Center(point Pair) {
	for k := range p.Parts {
		p.Parts[k].Center(p.Parts[k].Of(point))
	}
}

// Apply is [Batch.Apply].
func (p *Product) Apply(dst, v []float64) {
	p.each(arguments{dst: dst, src: v}, func(p *Product, k, _ int) {
		part := &p.Parts[k]
		part.Apply(part.Rows(p.dst), part.Rows(p.src))
	})
}

// Target is [Batch.Target].
func (p *Product) Target(d []float64, point, step Pair, centering Centering) {
	p.each(arguments{dst: d, point: point, step: step, centering: centering}, func(p *Product, k, _ int) {
		part := &p.Parts[k]
		part.Target(part.Rows(p.dst), part.Of(p.point), part.Of(p.step), p.centering)
	})
}

// CorrectCentrality is [Batch.CorrectCentrality].
func (p *Product) CorrectCentrality(d []float64, point, step Pair, alpha float64, band Band) {
	p.each(arguments{dst: d, point: point, step: step, alpha: alpha, band: band}, func(p *Product, k, _ int) {
		part := &p.Parts[k]
		part.CorrectCentrality(part.Rows(p.dst), part.Of(p.point), part.Of(p.step), p.alpha, p.band)
	})
}

// MaxStep is [Batch.MaxStep].
func (p *Product) MaxStep(point, step Pair, limit float64) float64 {
	p.each(arguments{point: point, step: step, alpha: limit}, func(p *Product, k, _ int) {
		part := &p.Parts[k]
		p.steps[k] = part.MaxStep(part.Of(p.point), part.Of(p.step), p.alpha)
	})
	p.steps[len(p.Parts)] = limit
	return slices.Min(p.steps)
}

const (
	// slightRadialError is a relative change of s that does no harm.
	slightRadialError = 1e-3
	// roundingRadialError, times ‖s‖‖z‖/sᵀz, is what H makes of the last bits of z.
	roundingRadialError = 1e-14
)

// AbsorbRadialError moves the part of an error e that lies along s into the step ds, in each
// curved cone where that relative change of s is slight, or undoes rounding. H is so large
// along s that H·Δz is mostly rounding there.
func (p *Product) AbsorbRadialError(e, ds []float64, point Pair) {
	p.each(arguments{dst: e, src: point.S, point: point, step: Pair{S: ds}}, (*Product).absorb)
}

// RemoveRadial removes from e the parts along s in the cones that absorbed last time.
func (p *Product) RemoveRadial(e, s []float64) {
	p.each(arguments{dst: e, src: s}, (*Product).absorb)
}

func (p *Product) absorb(k, _ int) {
	part := &p.Parts[k]
	if IsLinear(part.members[0].Kind) {
		return
	}
	from := part.From
	for i, c := range part.members {
		s, e := p.src[from:from+c.Dim], p.dst[from:from+c.Dim]
		radial := dot(s, e) / dot(s, s)
		if p.step.S != nil {
			z, size := p.point.Z[from:from+c.Dim], math.Abs(radial)
			part.absorbs[i] = size <= slightRadialError || size*dot(s, z) <= roundingRadialError*math.Sqrt(dot(s, s)*dot(z, z))
			if part.absorbs[i] {
				combine(p.step.S[from:from+c.Dim], 1, p.step.S[from:], -radial, s)
			}
		}
		if part.absorbs[i] {
			combine(e, 1, e, -radial, s)
		}
		from += c.Dim
	}
}
