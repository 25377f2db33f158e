package search

import (
	"math"
	"slices"
)

const (
	// A neighbourhood is searched if leastFixedShare of the integer columns are fixed in it, for at most neighbourhoodNodes.
	leastFixedShare, neighbourhoodNodes = 0.4, 300
	// A problem with over wideRatio integer columns a row has a core of that many plus leastCore, and at most a quarter of them.
	wideRatio, leastCore = 2, 2000
	// neighbourhoodPeriod is the least number of nodes for each search.
	neighbourhoodPeriod = 50
	// freeNeighbourhoodWork is what a search may take beyond its budget, and setUpWork what it costs for an entry.
	freeNeighbourhoodWork, setUpWork = 1e7, 300
)

// searchNeighbourhood fixes the integer columns on which the LP's optimum x agrees with the best point, and
// searches the rest (RINS: Danna, Rothberg and Le Pape, 2005). At the root, or without a point, it first
// searches the roundings of x (RENS: Berthold, 2014).
func (t *tree) searchNeighbourhood(n *node, x, reduced []float64) {
	isDue := t.queue.plunged == 0 && t.solved >= neighbourhoodPeriod*t.neighbourhoods.calls && t.neighbourhoods.budget(neighbourhoodShare, t.effort()) > 0
	if n.depth == 0 && t.restarts == 0 || isDue && t.incumbent == nil {
		t.searchWithin(func(j int) (float64, float64) {
			return math.Floor(x[j] + wholeTolerance), math.Ceil(x[j] - wholeTolerance)
		})
	}
	if n.depth == 0 && t.incumbent != nil && t.model.IsLinear() && len(t.integers) > wideRatio*len(t.Rows) && n.bound < min(t.cutoff(), t.threshold()) {
		t.searchCore(x, reduced)
	}
	if (n.depth == 0 || isDue) && t.incumbent != nil && n.bound < min(t.cutoff(), t.threshold()) {
		t.searchWithin(func(j int) (float64, float64) {
			if value := math.Round(t.incumbent[j]); math.Abs(x[j]-value) < wholeTolerance {
				return value, value
			}
			return -inf, inf
		})
	}
}

// searchCore fixes all integer columns but those of least reduced cost at the root, where most of a good point is likely to be.
func (t *tree) searchCore(x, reduced []float64) {
	sizes := make([]float64, len(t.integers))
	for k, j := range t.integers {
		sizes[k] = math.Abs(reduced[j])
	}
	slices.Sort(sizes)
	limit := max(sizes[min(len(sizes)/4, leastCore+wideRatio*len(t.Rows))], leastReducedCost)
	t.searchWithin(func(j int) (float64, float64) {
		if value := math.Round(x[j]); math.Abs(reduced[j]) > limit {
			return value, value
		}
		return -inf, inf
	})
}

func (t *tree) searchWithin(bounds func(j int) (lower, upper float64)) {
	p, tangents := t.restriction(t.saveBasis().cuts)
	fixed := 0
	for _, j := range t.integers {
		lower, upper := bounds(j)
		if p.Lower[j], p.Upper[j] = max(lower, t.Lower[j]), min(upper, t.Upper[j]); p.Lower[j] >= p.Upper[j] {
			fixed++
		}
	}
	best, work := t.best.Value, int64(0)
	if float64(fixed) >= leastFixedShare*float64(len(t.integers)) {
		budget := max(0, t.neighbourhoods.budget(neighbourhoodShare, t.effort())) + freeNeighbourhoodWork + float64(t.effort())/float64(1+t.neighbourhoods.calls)/2
		work = t.solve(t.level, p, tangents, scope{floor: -inf, isUncut: t.isUncut, maxNodes: neighbourhoodNodes, maxWork: int64(budget)}).work
		for _, row := range p.Rows {
			work += setUpWork * int64(len(row.Index))
		}
	}
	if t.neighbourhoods.charge(work, t.best.Value < best); t.best.Value < best {
		t.report()
	}
}
