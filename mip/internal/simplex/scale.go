package simplex

import "math"

const (
	// primalTolerance is how far a scaled variable may pass a bound.
	primalTolerance = 1e-7
	// dualTolerance is how far a scaled reduced cost may have the wrong sign.
	dualTolerance = 2e-8
	scalingPasses = 6
	// The scaled bounds are brought to a geometric mean between 1 and this.
	largestTypicalBound = 1 << 10
	// largestSpan is the scaled range up to which a column may get a small unit.
	largestSpan = 1 << 18
	// largestCost keeps the rounding of reduced costs below dualTolerance.
	largestCost = 1 << 22
)

// scaledTolerance also holds a variable to primalTolerance in the caller's
// units, as far as the precision allows.
func scaledTolerance(unit float64) float64 {
	return primalTolerance / min(max(unit, 1), 100)
}

func nearestPowerOfTwo(x float64) float64 {
	if !(x > 0 && x < inf) {
		return 1
	}
	fraction, exponent := math.Frexp(x)
	if fraction < math.Sqrt2/2 {
		exponent--
	}
	return math.Ldexp(1, min(max(exponent, -200), 200))
}

// geometricMean gathers the magnitudes that are neither zero nor infinite.
type geometricMean struct{ logSum, count float64 }

func (g *geometricMean) add(x float64) {
	if x = math.Abs(x); x > 0 && x < inf {
		g.logSum += math.Log(x)
		g.count++
	}
}

func (g *geometricMean) value() float64 { return math.Exp(g.logSum / max(g.count, 1)) }

// columnUnits minimizes the sum of the squared logarithms of the scaled entries
// (Curtis and Reid, 1972) by alternating between rows and columns. That leaves a
// common factor open, which the bounds decide.
func columnUnits(p *Problem) []float64 {
	n := len(p.Cost)
	var logs []float64
	count := make([]float64, n)
	for _, r := range p.Rows {
		for k, j := range r.Index {
			if r.Value[k] != 0 {
				logs = append(logs, math.Log(math.Abs(r.Value[k])))
				count[j]++
			}
		}
	}
	logUnit, sum := make([]float64, n), make([]float64, n)
	for range scalingPasses {
		clear(sum)
		rest := logs
		for _, r := range p.Rows {
			total, size := 0.0, 0
			for k, j := range r.Index {
				if r.Value[k] != 0 {
					total += rest[size] + logUnit[j]
					size++
				}
			}
			for k, j := range r.Index {
				if r.Value[k] != 0 {
					sum[j] += total/float64(size) - rest[0]
					rest = rest[1:]
				}
			}
		}
		for j := range logUnit {
			logUnit[j] = sum[j] / max(count[j], 1)
		}
	}

	units := sum
	var bounds geometricMean
	for j := range units {
		units[j] = nearestPowerOfTwo(math.Exp(logUnit[j]))
		bounds.add(p.Lower[j] / units[j])
		bounds.add(p.Upper[j] / units[j])
	}
	for _, r := range p.Rows {
		unit := rowUnit(r, units)
		bounds.add(r.Lower / unit)
		bounds.add(r.Upper / unit)
	}
	typical := bounds.value()
	common := nearestPowerOfTwo(typical / min(max(typical, 1), largestTypicalBound))
	for j := range units {
		units[j] *= common
		// The column of a big M would get so small a unit that the dual tolerance hid its cost.
		if span := p.Upper[j] - p.Lower[j]; span < inf && span/units[j] > largestSpan {
			units[j] = max(units[j], nearestPowerOfTwo(min(span/largestSpan, 1)))
		}
	}
	return units
}

// rowUnit brings the largest scaled entry of a row near 1.
func rowUnit(r Row, units []float64) float64 {
	largest := 0.0
	for k, j := range r.Index {
		largest = max(largest, math.Abs(r.Value[k])*units[j])
	}
	return nearestPowerOfTwo(largest)
}

// chooseCostUnit brings the typical scaled cost near 1, or higher for the sake of a
// small one whose column has so wide a range that it matters.
func (s *Solver) chooseCostUnit() float64 {
	var mean geometricMean
	largest, least := 0.0, inf
	for j, c := range s.givenCost {
		c = math.Abs(c * s.unit[j])
		mean.add(c)
		largest = max(largest, c)
		if span := s.upper[j] - s.lower[j]; c > 0 && span > largestSpan/16 && span < inf {
			least = min(least, 16*c)
		}
	}
	if largest == 0 {
		return 1
	}
	return nearestPowerOfTwo(max(min(mean.value(), least), largest/largestCost))
}
