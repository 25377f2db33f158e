package schur

import (
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
)

// Solve overwrites a right-hand side with the solution.
func (s *System) Solve(v []float64) {
	z := v[len(s.program.Q):]
	for _, b := range s.blocks {
		b.reduce(v, z[b.From:b.To])
	}
	kernel.Gather(s.reduced, v, s.kept)
	if s.precision == PreciseSolve {
		s.solveTwice(s.reduced)
	} else {
		s.active.solve(s.reduced)
		for _, b := range s.blocks {
			b.setImage(b.image, s.reduced)
		}
	}
	kernel.Scatter(v, s.reduced, s.kept)
	for _, b := range s.blocks {
		b.recover(v, z[b.From:b.To])
	}
}

// solveTwice solves the reduced system, and again for the residual. Along a small eigenvalue the solution
// is so large that its own rounding, through H, spoils the equations. So each block's image is the sum of those of the two.
func (s *System) solveTwice(y []float64) {
	residual, image := append(s.spare[0][:0], y...), phase.Resized(nil, s.spare[1], len(y))
	s.spare = [2][]float64{residual, image}
	s.active.solve(y)
	s.multiply(image, y)
	kernel.AddScaled(residual, -1, image)
	s.active.solve(residual)
	kernel.AddScaled(y, 1, residual)
	for _, b := range s.blocks {
		b.second = phase.Resized(nil, b.second, len(b.image))
		b.setImage(b.second, residual)
		kernel.AddScaled(b.image, 1, b.second)
	}
}

// setImage sets dst to H·E·y, for y over the reduced nodes.
func (b *Block) setImage(dst, y []float64) {
	clear(dst)
	e := lines{b.clique.Matrix, b.nodes}
	e.addProduct(dst, 1, y)
	b.Scale(dst, dst)
}

// Scaled returns the part of a solution that has H·z, for a block that is not inverted.
func (b *Block) Scaled(v []float64) []float64 { return v[b.scaledAt:][:b.To-b.From] }

// reduce adds the block's share to the right-hand side of the nodes that remain. It leaves H⁻¹ times
// the right-hand side in an inverted block's rows. In another, a row with a pivot gets z₀, and the pivot its right-hand side.
func (b *Block) reduce(v, rows []float64) {
	if b.isInverted {
		if kernel.MaxAbs(rows) > 0 {
			b.Scale(rows, rows)
			b.own.addTransposed(v, 1, rows)
		}
		return
	}
	for i, j := range b.pivots {
		if b.image[i] = 0; j != none {
			b.image[i] = v[j] / b.coefficients[i]
			rows[i], v[j] = b.image[i], rows[i]
		}
	}
	b.own.addTransposed(v, -1, b.image)
	b.Scale(b.image, b.image)
	copy(b.Scaled(v), b.image)
	for i, j := range b.pivots {
		if j != none {
			b.image[i] += v[j]
		}
	}
	b.clique.addTransposed(v, 1, b.image)
}

// recover works out the block's z from its image, and the x of its pivots.
func (b *Block) recover(v, rows []float64) {
	if b.isInverted {
		kernel.Combine(rows, 1, b.image, -1, rows)
		return
	}
	scaled := b.Scaled(v)
	kernel.AddScaled(scaled, 1, b.image)
	clear(b.image)
	b.clique.addProduct(b.image, 1, v)
	for i, j := range b.pivots {
		if j != none {
			rows[i] += b.image[i]
		}
	}
	copy(b.image, scaled)
	b.own.addProduct(b.image, -1, v)
	for i, j := range b.pivots {
		if j != none {
			v[j] = (v[j] + b.image[i]) / b.coefficients[i]
		}
	}
}
