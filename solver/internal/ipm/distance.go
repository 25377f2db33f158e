package ipm

import "math"

const (
	// An entry has settled if the affine direction changes it by less than settledChange.
	settledChange = 0.1
	// vanishingFloor is the floor of an entry that has not, and is on its way to zero.
	vanishingFloor = 0.01
	// leastSize stands in for the largest entry where all of x tends to zero.
	leastSize = 1e-4
)

// Distance estimates, after FactorAndPredict, how far x is from the optimum that the path
// leads to: the largest change of an entry, relative to its size plus a floor.
// An entry that has settled on a value has settledFloor, as a share of the largest.
func (m *Method) Distance(settledFloor float64) float64 {
	worst, largest := 0.0, m.MaxAbs(m.X)+leastSize*m.Tau
	for j, change := range m.trial.change.x {
		size, change := math.Abs(m.X[j]), math.Abs(change)
		if change < settledChange*size {
			size += settledFloor * largest
		} else {
			size += vanishingFloor * largest
		}
		if change > worst*size {
			worst = change / size
		}
	}
	return worst
}

// DualDistance is like Distance for the entries of z that have settled on a value.
func (m *Method) DualDistance() float64 {
	worst, floor := 0.0, vanishingFloor*m.MaxAbs(m.Z)
	for i, change := range m.trial.change.z {
		if size, change := math.Abs(m.Z[i]), math.Abs(change); change < settledChange*size {
			worst = max(worst, change/(size+floor))
		}
	}
	return worst
}
