package scale

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/solver/internal/cones"
)

// The entries of a matrix come from products such as Aᵀ·P·A, which leave rounding errors where
// zeros belong. Their logarithms would drag the units of the whole matrix with them.
const (
	// An entry is noise if it lies so many bits below the largest of its column, once the rows are fitted.
	noiseBits = 24
	// Each fit without them brings more to light. They end once the fit moves by less than a bit.
	mostNoiseFits = 8
)

// noiseFilter is a scaling by which the entries in the rows from first on are judged. The largest
// entry of each column is 1 under it, and its last column is b.
type noiseFilter struct {
	first         int
	rows, columns []float64
}

// filter returns the logarithm l of an entry or, if that is noise, the one that the scaling expects.
func (f *noiseFilter) filter(l float64, i, j int) float64 {
	if expected := -f.rows[i] - f.columns[j]; i >= f.first && l < expected-noiseBits {
		return expected
	}
	return l
}

// firstMatrixRow returns where the rows of the implicit cones start, which are the last.
func (s *Scaler) firstMatrixRow() int {
	for _, part := range s.parts {
		if part.Implicit() != nil {
			return part.From
		}
	}
	return len(s.Row)
}

// refitMatrices follows the first fit.
func (s *Scaler) refitMatrices(effort Effort) {
	first := s.firstMatrixRow()
	if first == len(s.Row) {
		return
	}
	f := &noiseFilter{first: first}
	for range mostNoiseFits {
		if !s.findNoise(f) || s.Stop() {
			break
		}
		if s.fitLogs(effort, f); slices.EqualFunc(f.rows, s.rowLog, func(a, b float64) bool { return max(a-b, b-a) < 1 }) {
			break
		}
	}
	// Noise can also pass for units. So a second attempt takes each matrix in the units that it came in.
	if effort == Thorough {
		clear(s.rowLog)
	}
	if cones.LevelUnits(s.parts, s.rowLog) || effort == Thorough {
		s.fitLogs(effort, f)
	}
}

// findNoise sets the filter from the present fit, and reports whether it would change any entry.
func (s *Scaler) findNoise(f *noiseFilter) (found bool) {
	f.rows, f.columns = append(f.rows[:0], s.rowLog...), f.columns[:0]
	least, largest := math.Inf(1), math.Inf(-1)
	add := func(i int, v float64) {
		if l := roughLog(v) + f.rows[i]; v != 0 && i >= f.first {
			least, largest = min(least, l), max(largest, l)
		}
	}
	endColumn := func() {
		found, f.columns = found || least < largest-noiseBits, append(f.columns, -largest)
		least, largest = math.Inf(1), math.Inf(-1)
	}
	for j := range s.columnLog {
		rows, values := s.program.A.Column(j)
		for k, i := range rows {
			add(int(i), values[k])
		}
		endColumn()
	}
	for i, b := range s.program.B {
		add(i, b)
	}
	endColumn()
	return found
}
