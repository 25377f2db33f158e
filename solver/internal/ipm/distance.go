package ipm

import "math"

// vanishingFloor is the floor of an entry that is on its way to zero.
const vanishingFloor = 0.01

// Distance estimates, after FactorAndPredict, how far x is from the optimum that the path
// leads to: the largest change of an entry, relative to its size plus a floor.
// An entry that has settled on a value has settledFloor, as a share of the largest.
func (m *Method) Distance(settledFloor float64) float64 {
	worst, largest := 0.0, m.MaxAbs(m.X)+1e-4*m.Tau
	for j, change := range m.trial.change.x {
		size, change := math.Abs(m.X[j]), math.Abs(change)
		if change < size/10 {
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
		if size, change := math.Abs(m.Z[i]), math.Abs(change); change < size/10 {
			worst = max(worst, change/(size+floor))
		}
	}
	return worst
}
