package search

import "math"

// The directions of a branching.
const (
	down = iota
	up
)

// The weights, beside that of the gains, of a column's records of conflicts, of infeasible children and of inferred bounds.
const conflictWeight, failureWeight, inferenceWeight = 1e-2, 1e-2, 1e-4

// leastDistance is what a shorter move counts as. Under a big M, the gain of a move is not in proportion to it.
const leastDistance = 1e-3

// mean is a running average.
type mean struct{ sum, count float64 }

func (m *mean) add(v float64) { m.sum, m.count = m.sum+v, m.count+1 }

// or returns the average, or a default before the first value.
func (m mean) or(fallback float64) float64 {
	if m.count == 0 {
		return fallback
	}
	return m.sum / m.count
}

// record is what branching in one direction has done.
type record struct {
	// gain is in the objective, for a move of 1.
	gain, inferences, failures mean
}

// pseudocosts are the records of each column, and of all together.
type pseudocosts struct {
	records   [][2]record
	overall   record
	probeWork int64
}

func newPseudocosts(columns int) pseudocosts { return pseudocosts{records: make([][2]record, columns)} }

func (p *pseudocosts) noteGain(j, direction int, gain float64) {
	p.records[j][direction].gain.add(gain)
	p.overall.gain.add(gain)
}

func (p *pseudocosts) noteInferences(j, direction, count int, hasFailed bool) {
	failures := 0.0
	if hasFailed {
		failures = 1
	}
	for _, r := range [...]*record{&p.records[j][direction], &p.overall} {
		r.inferences.add(float64(count))
		r.failures.add(failures)
	}
}

func (p *pseudocosts) observations(j int) float64 {
	r := &p.records[j]
	return min(r[down].gain.count+r[down].failures.sum, r[up].gain.count+r[up].failures.sum)
}

func (p *pseudocosts) expectedGain(j, direction int, at float64) float64 {
	return max(distance(at, direction), leastDistance) * p.records[j][direction].gain.or(p.overall.gain.or(1))
}

// score ranks a column by the product of its children's gains. Its other records decide where the objective does not move.
func (t *tree) score(j int, gainDown, gainUp float64) float64 {
	product := func(a, b float64, overall mean) float64 {
		const least = 1e-6
		unit := max(overall.or(1), math.SmallestNonzeroFloat64)
		v := min(max(a/unit, least)*max(b/unit, least), 1/least)
		return v / (1 + v)
	}
	p, activity := &t.pseudocosts, t.domain.Activity(j)
	r := &p.records[j]
	return product(gainDown, gainUp, p.overall.gain) + conflictWeight*activity/(1+activity) +
		failureWeight*product(r[down].failures.or(0), r[up].failures.or(0), p.overall.failures) +
		inferenceWeight*product(r[down].inferences.or(0), r[up].inferences.or(0), p.overall.inferences)
}

// learn records, once, what the branching that made a node has gained.
func (t *tree) learn(n *node, objective float64, isInfeasible bool) {
	if n.column < 0 || n.distance == 0 {
		return
	}
	if gain := max(0, objective-n.parentObjective) / max(n.distance, leastDistance); isInfeasible {
		t.noteInferences(n.column, n.direction, 0, true)
	} else if gain < inf {
		t.noteGain(n.column, n.direction, gain)
	}
	n.distance = 0
}
