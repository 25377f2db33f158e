package outer

import (
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

// rounding is the share of its terms within which a sum counts as zero.
const rounding = 1e-15

// form is an affine function of the LP's columns. Its slices never change.
type form struct {
	index    []int
	value    []float64
	constant float64
}

func constant(c float64) form { return form{constant: c} }

func column(j int, factor float64) form { return form{index: []int{j}, value: []float64{factor}} }

func (f form) isConstant() bool { return len(f.index) == 0 }

func (f form) linear() form { return form{index: f.index, value: f.value} }

func (f form) times(c float64) form {
	if c == 0 {
		return form{}
	}
	values := make([]float64, len(f.value))
	for k, v := range f.value {
		values[k] = c * v
	}
	return form{f.index, values, c * f.constant}
}

// size is how large the form is expected to be, given that columns are about 1.
func (f form) size() float64 {
	size := math.Abs(f.constant)
	for _, v := range f.value {
		size = math.Hypot(size, v)
	}
	return size
}

// nonnegative returns the row f ≥ 0.
func (f form) nonnegative() simplex.Row {
	return simplex.Row{Index: f.index, Value: f.value, Lower: -f.constant, Upper: math.Inf(1)}
}

// point is a point of the LP if its weight is 1, and a direction if that is 0.
type point struct {
	x      []float64
	weight float64
}

func (f form) at(p point) float64 {
	sum := f.constant * p.weight
	for k, j := range f.index {
		sum += f.value[k] * p.x[j]
	}
	return sum
}

// accumulator adds up multiples of forms.
type accumulator struct {
	sums     []sumWithMagnitude
	touched  []int
	constant sumWithMagnitude
}

type sumWithMagnitude struct{ sum, magnitude float64 }

func (s *sumWithMagnitude) add(v float64) { s.sum, s.magnitude = s.sum+v, s.magnitude+math.Abs(v) }

// take returns the sum, or 0 if its terms cancel, and starts again.
func (s *sumWithMagnitude) take() (sum float64) {
	if math.Abs(s.sum) > rounding*s.magnitude || math.IsNaN(s.sum) || math.IsInf(s.sum, 0) {
		sum = s.sum
	}
	*s = sumWithMagnitude{}
	return sum
}

func (a *accumulator) add(c float64, f form) *accumulator {
	a.constant.add(c * f.constant)
	for k, j := range f.index {
		a.addColumn(j, c*f.value[k])
	}
	return a
}

func (a *accumulator) addColumn(j int, v float64) {
	if v == 0 {
		return
	}
	if j >= len(a.sums) {
		a.sums = append(a.sums, make([]sumWithMagnitude, j+1-len(a.sums))...)
	}
	if a.sums[j].magnitude == 0 {
		a.touched = append(a.touched, j)
	}
	a.sums[j].add(v)
}

// take returns the sum, with its columns ascending, and starts again.
func (a *accumulator) take() form {
	slices.Sort(a.touched)
	f := form{make([]int, 0, len(a.touched)), make([]float64, 0, len(a.touched)), a.constant.take()}
	for _, j := range a.touched {
		if v := a.sums[j].take(); v != 0 {
			f.index, f.value = append(f.index, j), append(f.value, v)
		}
	}
	a.touched = a.touched[:0]
	return f
}
