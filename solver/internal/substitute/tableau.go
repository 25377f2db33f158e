package substitute

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/num"
)

// Tableau is a program whose variables are the slacks of some of its rows, all the
// equalities among them, as in the simplex method. It is the same for any invertible change of
// the given variables or of their origin, so neither an offset nor a near dependence is left in it.
// Its rows, and so its slacks and duals, are those of the given program.
type Tableau struct {
	given *cone.Program
	// A column has an entry for each row of Ax − b, each square, the linear cost and each given variable.
	// The last column has the constants.
	columns [][]uncertain
	// first has the rows and squares in the given variables.
	first         [][]num.Extended
	squareWeights []num.Extended
	// cost is the index of the linear cost.
	cost int
	// equalities are the pivots in those rows.
	equalities []pivot
	// pivotGain is the most by which terms have cancelled in a pivot.
	pivotGain float64
	// These mean that a line has been taken as dependent though it is not exactly so.
	droppedRow, droppedColumn bool
	hasNoisyPivot             bool
}

type pivot struct{ row, column int }

// NewTableau is Gauss–Jordan elimination with complete pivoting. It compares rows by their
// sizes, and the objective by its own. It returns nil if P is indefinite, or if a row is
// dependent only to its last bits while nearly dependent columns give those weight.
func NewTableau(p *cone.Program, rowSizes []float64, objectiveSize float64) *Tableau {
	objective, ok := completeSquares(p)
	if !ok {
		return nil
	}
	t := &Tableau{given: p, squareWeights: objective.weights, cost: len(p.B) + len(objective.rows)}
	t.fill(objective)
	weights := t.withSquares(rowSizes, objectiveSize)
	for i, size := range weights {
		weights[i] = 1 / max(size, 0x1p-500)
	}
	lengths := make([]float64, len(p.Q))
	for j := range lengths {
		for i, w := range weights {
			lengths[j] = max(lengths[j], w*math.Abs(t.columns[j][i].High))
		}
	}
	free := make([]int, len(p.Q))
	for j := range free {
		free[j] = j
	}
	t.equalities = t.eliminate(&free, equalityWeights(p, weights), lengths)
	pivots := t.eliminate(&free, weights, lengths)
	if t.droppedRow && t.pivotGain*NearShare > 1 {
		return nil
	}
	if t.pivotGain*cancelledShare < 1 { // else a pivot that could be noise has shown the last bits to matter
		for _, column := range t.columns[:len(p.Q)] {
			for i := range t.cost + 1 {
				column[i].dropNoise()
			}
		}
	}
	t.center(pivots, lengths)
	return t
}

// Gain is the most by which the given terms cancel in an entry. It is what the tableau saves the solver.
// The tableau rests on noise if a pivot or a coefficient could be zero but for the rounding of the data.
func (t *Tableau) Gain() (gain float64, restsOnNoise bool) {
	const noiseShare = 1e-13
	terms := make([]float64, t.cost)
	for j, column := range t.columns {
		clear(terms)
		for k, given := range t.first {
			for i, amount := 0, column[t.cost+1+k].High; i < t.cost && amount != 0; i++ {
				terms[i] += math.Abs(given[i].High * amount)
			}
		}
		for i := range terms {
			if entry := column[i]; !entry.isNoise() {
				size := math.Abs(entry.High)
				gain, restsOnNoise = max(gain, terms[i]/size), restsOnNoise || j < len(t.first) && size < min(noiseShare*terms[i], entry.noise/ExactShare*noiseShare)
			}
		}
	}
	return gain, restsOnNoise || t.hasNoisyPivot
}

func (t *Tableau) fill(objective squares) {
	p, n := t.given, len(t.given.Q)
	for j := range n + 1 {
		column := make([]uncertain, t.cost+1+n)
		for k, row := range objective.rows {
			column[len(p.B)+k] = row[j]
		}
		column[t.cost] = objective.linear[j]
		t.columns = append(t.columns, column)
	}
	for _, e := range entriesOf(&p.A) {
		if b := p.B[e.Row]; !math.IsInf(b, 1) {
			t.columns[e.Col][e.Row] = datum(e.Value)
		}
	}
	for i, b := range p.B {
		if !math.IsInf(b, 1) {
			t.columns[n][i] = datum(-b)
		}
	}
	for j, column := range t.columns[:n] {
		column[t.cost+1+j].High = 1
		t.first = append(t.first, make([]num.Extended, t.cost))
		for i := range t.cost {
			t.first[j][i] = column[i].Extended
		}
	}
}

// withSquares appends the sizes of the squared rows to those of the others.
func (t *Tableau) withSquares(rowSizes []float64, objectiveSize float64) []float64 {
	sizes := slices.Clone(rowSizes)
	for _, w := range t.squareWeights {
		sizes = append(sizes, math.Sqrt(objectiveSize/w.High))
	}
	return sizes
}

// equalityWeights returns the weights with zeros for all other rows.
func equalityWeights(p *cone.Program, weights []float64) []float64 {
	kept, from := make([]float64, len(weights)), 0
	for _, c := range p.Cones {
		if c.Kind == cone.Zero {
			copy(kept[from:], weights[from:from+c.Dim])
		}
		from += c.Dim
	}
	return kept
}

// Program returns the program in the tableau's variables.
func (t *Tableau) Program() *cone.Program {
	p, m, n := *t.given, len(t.given.B), len(t.given.Q)
	// product returns Σ weight·a·b over the squares.
	product := func(a, b []uncertain) (sum uncertain) {
		for k, w := range t.squareWeights {
			var weighted uncertain
			weighted.subtractProduct(uncertain{Extended: w}, a[m+k])
			sum.subtractProduct(weighted, b[m+k])
		}
		return sum
	}
	var linear, quadratic []cone.Entry
	constants := t.columns[n]
	p.Q, p.B = make([]float64, n), slices.Clone(p.B)
	for j, column := range t.columns[:n] {
		for i, entry := range column[:m] {
			if entry.High != 0 {
				linear = append(linear, cone.Entry{Row: i, Col: j, Value: entry.High})
			}
		}
		for i := range j + 1 {
			if value := product(t.columns[i], column).High; value != 0 {
				quadratic = append(quadratic, cone.Entry{Row: i, Col: j, Value: value})
			}
		}
		slope := product(constants, column)
		slope.subtractProduct(datum(-1), column[t.cost])
		p.Q[j] = slope.High
	}
	for i, b := range p.B {
		if !math.IsInf(b, 1) {
			p.B[i] = 0 - constants[i].High
		}
	}
	offset := constants[t.cost].Extended
	offset.AddMultiple(0.5, product(constants, constants).Extended)
	p.Offset = offset.Rounded()
	p.A, _ = cone.NewMatrix(m, n, linear) // all lie within A
	p.P, _ = cone.NewMatrix(n, n, quadratic)
	return &p
}
