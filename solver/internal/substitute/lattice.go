package substitute

import (
	"cmp"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
)

// The float64 points near x form a lattice. Where columns nearly cancel, the nearest point
// entry by entry moves the rows far more than others do. So the lattice is reduced (Lenstra,
// Lenstra and Lovász, 1982), and a near point is found by Babai's nearest planes.
const (
	// So many variables take part, and so many swaps are made, at most.
	mostLatticeRank, mostSwaps = 24, 4000
	// stepCost is the length of a step of one last bit. It keeps the basis independent, and the point near x.
	stepCost = 0x1p-44
	// lovaszShare is δ in Lovász's condition.
	lovaszShare = 0.75
	// mostPasses of size reduction each gain some ten digits.
	mostPasses = 6
)

// roundTogether rounds x so that the sum of its multiples of the columns changes little. Each row is
// measured against what plain rounding could do to it, or the move that is harmless to it, so that none pays for another's gain.
func roundTogether(x []num.Extended, columns [][]num.Extended, harmless []float64) []float64 {
	rounded, steps, moves := round(x), make([]float64, len(x)), make([]float64, len(x))
	var coarse []int
	for j, v := range rounded {
		if v != 0 && num.IsFinite(v) {
			steps[j], coarse = math.Ldexp(1, math.Ilogb(v*1.001)-52), append(coarse, j) // a step may cross a power of two
		}
	}
	weights := make([]float64, len(harmless))
	for i := range weights {
		plain := 0.0
		for j, step := range steps {
			plain += step * math.Abs(columns[j][i].High)
		}
		if plain > 0x1p-500 {
			weights[i] = math.Ldexp(1, -math.Ilogb(max(plain, harmless[i])))
		}
		for j, step := range steps {
			moves[j] = max(moves[j], weights[i]*step*math.Abs(columns[j][i].High))
		}
	}
	slices.SortStableFunc(coarse, func(a, b int) int { return cmp.Compare(moves[b], moves[a]) })
	coarse = coarse[:min(len(coarse), mostLatticeRank)]

	// A vector has the change of each row, and then the cost of each variable's steps.
	var l lattice
	miss := make([]num.Extended, len(weights)+len(coarse))
	for k, j := range coarse {
		rounded[j] = math.Round(rounded[j]/steps[j]) * steps[j]
		vector, lost := make([]num.Extended, len(miss)), (rounded[j]-x[j].High)-x[j].Low
		for i, w := range weights {
			vector[i].AddMultiple(w*steps[j], columns[j][i])
			miss[i].AddTimes(num.Extended{High: w * lost}, columns[j][i])
		}
		vector[len(weights)+k].High = stepCost
		l.basis = append(l.basis, vector)
	}
	l.reduce()
	l.shorten(miss)
	for k, j := range coarse {
		rounded[j] += steps[j] * miss[len(weights)+k].High / stepCost
	}
	return rounded
}

// lattice has a basis, and the Gram–Schmidt vectors of its first members.
type lattice struct {
	basis      [][]num.Extended
	orthogonal [][]float64
	squares    []float64 // of their lengths
}

// shorten subtracts from v the whole multiples of those members that bring it nearest to their planes.
func (l *lattice) shorten(v []num.Extended) {
	rounded := round(v)
	for pass, isChanged := 0, true; isChanged && pass < mostPasses; pass++ {
		isChanged = false
		for k, o := range slices.Backward(l.orthogonal) {
			times := math.RoundToEven(kernel.Dot(rounded, o) / l.squares[k])
			if times == 0 || !num.IsFinite(times) {
				continue
			}
			for i, entry := range l.basis[k] {
				v[i].AddTimes(num.Extended{High: -times}, entry)
				rounded[i] = v[i].Rounded()
			}
			isChanged = true
		}
	}
}

func (l *lattice) reduce() {
	for swaps := 0; len(l.orthogonal) < len(l.basis); {
		k := len(l.orthogonal)
		l.shorten(l.basis[k])
		v, projected := round(l.basis[k]), 0.0
		for pass := range 2 {
			for i, o := range l.orthogonal {
				if pass == 0 && i == k-1 {
					projected = kernel.Dot(v, v)
				}
				kernel.AddScaled(v, -kernel.Dot(v, o)/l.squares[i], o)
			}
		}
		if k == 0 || swaps == mostSwaps || projected >= lovaszShare*l.squares[k-1] {
			l.orthogonal, l.squares = append(l.orthogonal, v), append(l.squares[:k], kernel.Dot(v, v))
			continue
		}
		l.basis[k], l.basis[k-1], l.orthogonal, swaps = l.basis[k-1], l.basis[k], l.orthogonal[:k-1], swaps+1
	}
}
