package cones

import (
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/solver/internal/dense"
	"github.com/cvxgo/cvxgo/solver/internal/parallel"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// Implicit is a cone whose H is dense and too large to write out. Its batch writes nothing in
// Update and gives zero in Apply, and its rows are eliminated from the KKT matrix by way of these methods.
type Implicit interface {
	// Rows returns its range within its batch.
	Rows() (from, to int)
	// Invert makes s and z change places, so that a step obeys Δz + H⁻¹·Δs = −d, with targets
	// such as d = z. Scale and Gram then use H⁻¹.
	Invert()
	// Scale sets dst, which may be v, to H·v.
	Scale(dst, v []float64)
	// SetPrecise has products with H go by way of its factors, which takes twice as long and does not square their condition.
	SetPrecise(on bool)
	// Gram prepares to form Eᵀ·H·E, where the longest columns of E come first.
	Gram(e *sparse.Matrix) Gram
	// InvertShifted returns the product with the inverse of H + diag(shift), or nil if that is not at hand.
	// Where the shift is zero, it may take any.
	InvertShifted(shift []float64) func(dst, v []float64)
	// Cost estimates the multiplications of Scale.
	Cost() float64
}

// Gram forms Eᵀ·H·E for the H of the last Update.
type Gram interface {
	// Form hands over each column from the diagonal down, in any order and from any worker.
	// The size is that of the terms of its diagonal entry, to which its rounding is in proportion.
	Form(team *dense.Team, take func(j int, column []float64, size float64))
	// Cost estimates its multiplications, and ScratchSize the entries that each worker needs.
	Cost() float64
	ScratchSize() int
}

// implicitBatch is a batch of [Implicit] cones.
type implicitBatch interface {
	implicit() []Implicit
	// isLarge reports whether the workers share each of its operations.
	isLarge() bool
	attach(pool *parallel.Pool, stop func() bool)
	// levelUnits is [LevelUnits].
	levelUnits(logFactors []float64) bool
	// confirmStep is [Product.ConfirmStep].
	confirmStep(p, step Pair, alpha float64) float64
}

// IsImplicit reports whether such a cone is [Implicit].
func IsImplicit(k cone.Kind) bool { return k == cone.Semidefinite }

// Implicit returns the part's cones if they are implicit, and else nil.
func (p *Part) Implicit() []Implicit {
	if b, ok := p.Batch.(implicitBatch); ok {
		return b.implicit()
	}
	return nil
}

// Attach lets implicit cones use the workers, and end long work once stop says so.
func Attach(parts []Part, pool *parallel.Pool, stop func() bool) {
	for _, part := range parts {
		if b, ok := part.Batch.(implicitBatch); ok {
			b.attach(pool, stop)
		}
	}
}

// LevelUnits ties all rows of each implicit cone to one factor, in later fits to the data, if the given ones
// differ little. It reports whether it tied any. With nil it unties them.
func LevelUnits(parts []Part, logFactors []float64) (changes bool) {
	for k := range parts {
		if b, ok := parts[k].Batch.(implicitBatch); ok && logFactors == nil {
			b.levelUnits(nil)
		} else if ok && b.levelUnits(parts[k].Rows(logFactors)) {
			changes = true
		}
	}
	return changes
}

// PoolFor returns the pool that may share out the parts: the caller alone, if one of them needs the workers itself.
func PoolFor(parts []Part, pool *parallel.Pool) *parallel.Pool {
	if slices.ContainsFunc(parts, func(p Part) bool { b, ok := p.Batch.(implicitBatch); return ok && b.isLarge() }) {
		return new(parallel.Pool)
	}
	return pool
}

// ConfirmStep shortens α until p + α·step is inside the cones whose MaxStep is only an estimate. It may return 0.
func (p *Product) ConfirmStep(point, step Pair, alpha float64) float64 {
	for k := range p.Parts {
		if b, ok := p.Parts[k].Batch.(implicitBatch); ok && alpha > 0 {
			alpha = b.confirmStep(p.Parts[k].Of(point), p.Parts[k].Of(step), alpha)
		}
	}
	return alpha
}
