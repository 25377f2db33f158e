package substitute

import (
	"cmp"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cone"
)

// eliminate pivots on the largest weighted entry in the free columns until none is left, and returns the pivots.
func (t *Tableau) eliminate(free *[]int, weights, lengths []float64) (taken []pivot) {
	var rows []int
	for i, w := range weights {
		if w > 0 {
			rows = append(rows, i)
		}
	}
	largest := func() (row, at int) {
		row, most := -1, 0.0
		for k, j := range *free {
			column := t.columns[j]
			for _, i := range rows {
				if size := weights[i] * math.Abs(column[i].High); size > most*lengths[j] {
					row, at, most = i, k, size/lengths[j]
				}
			}
		}
		return row, at
	}
	for {
		row, at := largest()
		if row < 0 || t.columns[(*free)[at]][row].isNoise() {
			t.dropDependent(*free, weights)
			row, at = largest()
		}
		if row < 0 {
			return taken
		}
		column := (*free)[at]
		entry := t.columns[column][row]
		t.pivotGain, t.hasNoisyPivot = max(t.pivotGain, entry.terms/math.Abs(entry.High)), t.hasNoisyPivot || math.Abs(entry.High) <= entry.noise
		for j := range t.columns {
			if j != column {
				t.clearEntry(row, j, column)
			}
		}
		rows = slices.DeleteFunc(rows, func(i int) bool { return i == row })
		taken, *free = append(taken, pivot{row, column}), slices.Delete(*free, at, at+1)
	}
}

// dropDependent empties the free columns that are all noise, and the rows of some weight that are so in those and the constant.
func (t *Tableau) dropDependent(free []int, weights []float64) {
	for _, j := range free {
		if column := t.columns[j][:t.cost]; !slices.ContainsFunc(column, func(u uncertain) bool { return !u.isNoise() }) {
			t.droppedColumn = t.droppedColumn || slices.ContainsFunc(column, func(u uncertain) bool { return u.High != 0 })
			clear(column)
			t.columns[j][t.cost].dropNoise()
		}
	}
	free = append(slices.Clone(free), len(t.given.Q))
	for i, w := range weights {
		if w > 0 && !slices.ContainsFunc(free, func(j int) bool { return !t.columns[j][i].isNoise() }) {
			for _, j := range free {
				t.droppedRow = t.droppedRow || t.columns[j][i].High != 0
				t.columns[j][i].dropNoise()
			}
		}
	}
}

// clearEntry subtracts from column j the multiple of the pivot column that makes it zero in a row.
func (t *Tableau) clearEntry(row, j, pivot int) {
	to, from := t.columns[j], t.columns[pivot]
	if to[row].High == 0 {
		return
	}
	multiple, exact := to[row].over(from[row]), t.cost+1
	if j == len(t.given.Q) {
		exact = t.cost // nothing rests on the objective's constant being zero
	}
	for i := range exact {
		to[i].subtractProduct(multiple, from[i])
	}
	for i := exact; i < len(to); i++ {
		to[i].AddTimes(multiple.Negated(), from[i].Extended)
	}
	to[row] = uncertain{}
}

// center moves the origin along each pivot column to the median of the places where a row
// is zero. Else a bound that is far from all other rows could be the origin.
func (t *Tableau) center(pivots []pivot, lengths []float64) {
	n := len(t.given.Q)
	constants := t.columns[n]
	for _, p := range pivots {
		column := t.columns[p.column]
		place := func(i int) float64 { return constants[i].High / column[i].High }
		distance := func(i int) (sum float64) { // of the given variables from zero
			for k, length := range lengths {
				sum += length * math.Abs(constants[t.cost+1+k].High-place(i)*column[t.cost+1+k].High)
			}
			return sum
		}
		var rows []int
		for i := range t.cost {
			if column[i].High != 0 {
				rows = append(rows, i)
			}
		}
		if len(rows) == 1 {
			t.leaveBound(p, lengths)
			continue
		}
		slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(place(a), place(b)) })
		median := rows[len(rows)/2]
		if other := rows[(len(rows)-1)/2]; distance(other) < distance(median) {
			median = other
		}
		t.clearEntry(median, n, p.column)
	}
}

// leaveBound moves the origin along a column that has only its pivot towards x = 0, if that is inside an inequality.
func (t *Tableau) leaveBound(p pivot, lengths []float64) {
	column, constants := t.columns[p.column], t.columns[len(lengths)]
	at, longest := 0, 0.0
	for k, length := range lengths {
		if size := length * math.Abs(column[t.cost+1+k].High); size > longest {
			at, longest = t.cost+1+k, size
		}
	}
	isInside := constants[at].High/column[at].High*column[p.row].High > 0
	if isInside && column[t.cost].High == 0 && t.kindOf(p.row) == cone.Nonnegative {
		t.clearEntry(at, len(lengths), p.column)
	}
}

// kindOf returns the kind of a row's cone. A square counts as an equality.
func (t *Tableau) kindOf(row int) cone.Kind {
	for _, c := range t.given.Cones {
		if row -= c.Dim; row < 0 {
			return c.Kind
		}
	}
	return cone.Zero
}
