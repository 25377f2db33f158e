// Package cones holds all that the solver knows about each kind of cone.
//
// A Newton step (Δs, Δz) at a point (s, z) inside K × K* obeys
//
//	Δs + H·Δz = −d,
//
// where the scaling H is positive definite with H·z = s, and the target d says
// where to go: d = s aims at a solution, and d = s − μ·s̃ at the central point of
// weight μ, with s̃ = −∇f*(z) for the cone's barrier f.
package cones

import (
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/phase"
)

// Pair is a primal and a dual vector over a batch's rows: a point or a direction.
type Pair struct{ S, Z []float64 }

// RowWeights is what is known of the rows whose factors are to be rectified.
type RowWeights struct {
	Weights []float64
	// Entries counts each row's variables, if the factors are a guess from the data.
	// It is nil if they come from an iterate.
	Entries []float64
}

// Batch is a product of cones of one kind, over consecutive rows.
// The methods after Update take the point that it was last given. No two vectors
// passed to a method share memory.
type Batch interface {
	// Degree is the barrier parameter: sᵀz = Degree·μ on the central path.
	Degree() int

	// RectifyScaling moves the binary logarithms of row factors as little as possible, by
	// weighted least squares, to ones that map the cones onto cones of their kind.
	RectifyScaling(logFactors []float64, by RowWeights)
	// Rescale makes the cones the images of the original ones under rectified factors, given as themselves.
	Rescale(factors []float64)

	// Center sets p to the central point of weight 1.
	Center(p Pair)
	// Declare lists the entries off the diagonal that Update writes, in order.
	Declare(l *Layout)
	// Update forms H at p and writes −H. It reports whether p is interior.
	Update(p Pair, w Writer) bool
	// Apply sets dst to H·v.
	Apply(dst, v []float64)
	// Target sets d to s − μ·s̃, plus a multiple of the second-order error of the affine step.
	Target(d []float64, p, step Pair, centering Centering)
	// CorrectCentrality changes d so as to move the products of s and z at p + α·step into a band.
	CorrectCentrality(d []float64, p, step Pair, alpha float64, band Band)
	// MaxStep returns the largest α up to limit for which p + α·step is in the cones.
	MaxStep(p, step Pair, limit float64) float64
}

// kind is what the solver needs to know of a cone.Kind.
type kind struct {
	newBatch func(members []cone.Cone, within *phase.Phase) Batch
	contains func(c cone.Cone, s []float64, slack float64) bool
	// fromDual maps the dual cone onto the cone, in place. It is nil if they are the same.
	fromDual func(c cone.Cone, z []float64)
	// linear kinds are products of single rows, which may be split or dropped.
	linear bool
}

var kinds = [...]kind{
	cone.Zero:               {newZero, zeroContains, zeroFromDual, true},
	cone.Nonnegative:        {newNonnegative, nonnegativeContains, nil, true},
	cone.SecondOrder:        {newSecondOrder, secondOrderContains, nil, false},
	cone.RotatedSecondOrder: {newRotated, rotatedContains, nil, false},
	cone.Exponential:        {newExponential, exponentialContains, exponentialFromDual, false},
	cone.Power:              {newPower, powerContains, powerFromDual, false},
	cone.Semidefinite:       {newSemidefinite, semidefiniteContains, nil, false},
}

// Kinds is the number of kinds of cone.
const Kinds = cone.Kind(len(kinds))

// IsLinear reports whether each row of such a cone is a constraint of its own.
func IsLinear(k cone.Kind) bool { return kinds[k].linear }

// Contains reports whether s is in c, or would be after a relative change of slack.
func Contains(c cone.Cone, s []float64, slack float64) bool {
	return kinds[c.Kind].contains(c, s, slack)
}

// DualContains is like [Contains] for the dual cone of c.
func DualContains(c cone.Cone, z []float64, slack float64) bool {
	if fromDual := kinds[c.Kind].fromDual; fromDual != nil {
		z = slices.Clone(z)
		fromDual(c, z)
	}
	return Contains(c, z, slack)
}

// IsSymmetric reports whether such a cone is its own dual, or has no interior.
func IsSymmetric(k cone.Kind) bool { return kinds[k].linear || kinds[k].fromDual == nil }

// batchRows is the size of a batch: its vectors fit the L2 cache, and threads have
// enough batches to share.
const batchRows = 4096

// Part is a batch and its rows.
type Part struct {
	Batch
	From, To int
	members  []cone.Cone
	absorbs  []bool
}

// Rows returns the part's share of a vector over all rows.
func (p *Part) Rows(v []float64) []float64 { return v[p.From:p.To] }

// Of returns the part's share of a pair over all rows.
func (p *Part) Of(all Pair) Pair { return Pair{p.Rows(all.S), p.Rows(all.Z)} }

// Split cuts a product of cones into batches.
func Split(product []cone.Cone, within *phase.Phase) []Part {
	var parts []Part
	row := 0
	add := func(members []cone.Cone, rows int) {
		parts = append(parts, Part{kinds[members[0].Kind].newBatch(members, within), row, row + rows, members, phase.Make[bool](within, len(members))})
		row += rows
	}
	for len(product) > 0 {
		first, count, rows := product[0], 1, product[0].Dim
		if IsLinear(first.Kind) {
			for ; rows > 0; rows -= batchRows {
				add([]cone.Cone{{Kind: first.Kind, Dim: min(rows, batchRows)}}, min(rows, batchRows))
			}
		} else {
			for ; count < len(product) && product[count].Kind == first.Kind && rows < batchRows; count++ {
				rows += product[count].Dim
			}
			add(product[:count], rows)
		}
		product = product[count:]
	}
	return parts
}

// Centering is where a step should lead.
type Centering struct {
	// Mu is the weight of the central point, and Weight the multiple of the second-order error.
	Mu, Weight float64
	// MuFloor keeps each curved cone's μ above this share of the terms of its sᵀz,
	// where rounding cannot reach it, while smaller cones go on.
	MuFloor float64
}

// For returns μ and the weight for a curved cone whose sᵀz has terms of this size.
func (a Centering) For(terms float64) (mu, weight float64) {
	if floor := a.MuFloor * terms; floor > a.Mu {
		return floor, 0
	}
	return a.Mu, a.Weight
}

// Band is a range for the products of s and z.
type Band struct{ Low, High float64 }

// Correction is Gondzio's correction of a product v: up into the band, or down by at most its top.
func (b Band) Correction(v float64) float64 {
	switch {
	case v < b.Low:
		return b.Low - v
	case v > 2*b.High:
		return -b.High
	case v > b.High:
		return b.High - v
	}
	return 0
}

// projectOnPlane moves x as little as possible, by weighted least squares, to where aᵀx = 0.
func projectOnPlane(x *[3]float64, weights *[3]float64, a0, a1, a2 float64) {
	// These are the a over their weights, but for a common denominator.
	d0, d1, d2 := a0*weights[1]*weights[2], a1*weights[0]*weights[2], a2*weights[0]*weights[1]
	excess := (a0*x[0] + a1*x[1] + a2*x[2]) / (a0*d0 + a1*d1 + a2*d2)
	x[0], x[1], x[2] = x[0]-d0*excess, x[1]-d1*excess, x[2]-d2*excess
}

// weightedMean returns the mean of x and the total weight.
func weightedMean(x, weights []float64) (mean, total float64) {
	for i, w := range weights {
		mean += w * x[i]
		total += w
	}
	return mean / total, total
}
