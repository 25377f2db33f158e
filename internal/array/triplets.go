package array

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"
)

// FromEntries returns the array with values at row-major positions, which may be in any order.
// Values at one position add up. The slices are taken over, and the shape comes from [Limit.SparseShape].
func (l Limit) FromEntries(shape Shape, positions []int, values []float64) (Array, error) {
	// Repeats may bring the count back within the limit, so only the memory for sorting is checked first.
	if err := l.checkNonzeros(shape, min(len(values), l.entries())); err != nil {
		return Array{}, err
	}
	positions, values = sortEntries(positions, values, shape.Size())
	z := &nonzeros{positions: positions[:0], values: values[:0]}
	for k := 0; k < len(positions); {
		position, sum := positions[k], values[k]
		for k++; k < len(positions) && positions[k] == position; k++ {
			sum += values[k]
		}
		z.add(position, sum)
	}
	if len(z.values) > l.entries() {
		return Array{}, l.checkNonzeros(shape, len(z.values))
	}
	return l.array(shape, z), nil
}

// FromTriplets returns the m×n matrix to which each value is added at its row and column, counted from 0.
func (l Limit) FromTriplets(rows, columns []int, values []float64, m, n int) (Array, error) {
	if len(rows) != len(values) || len(columns) != len(values) {
		return Array{}, fmt.Errorf("a sparse matrix needs a row and a column for each value, but has %d rows, %d columns and %d values",
			len(rows), len(columns), len(values))
	}
	shape, err := l.SparseShape(m, n)
	if err == nil {
		err = l.checkNonzeros(shape, min(len(values), l.entries()))
	}
	if err != nil {
		return Array{}, err
	}
	positions := make([]int, len(values))
	for k, i := range rows {
		j := columns[k]
		if i < 0 || i >= m || j < 0 || j >= n {
			return Array{}, fmt.Errorf("entry %d is at [%d, %d], outside a matrix of shape %v; rows and columns count from 0", k, i, j, shape)
		}
		positions[k] = i*n + j
	}
	return l.FromEntries(shape, positions, slices.Clone(values))
}

// digitBits is the width of a digit in the radix sort, whose counts then stay in the fastest cache.
const digitBits = 11

// sortEntries is a stable sort by position, for positions below size. It may overwrite its arguments.
func sortEntries(positions []int, values []float64, size int) ([]int, []float64) {
	if slices.IsSorted(positions) {
		return positions, values
	}
	otherPositions, otherValues := make([]int, len(values)), make([]float64, len(values))
	if len(values) < 1<<digitBits/8 { // too few to pay for the counts
		for k := range otherPositions {
			otherPositions[k] = k
		}
		slices.SortStableFunc(otherPositions, func(j, k int) int { return cmp.Compare(positions[j], positions[k]) })
		for to, k := range otherPositions {
			otherPositions[to], otherValues[to] = positions[k], values[k]
		}
		return otherPositions, otherValues
	}
	const mask = 1<<digitBits - 1
	for shift := 0; shift < bits.Len(uint(size-1)); shift += digitBits {
		var next [mask + 2]int
		for _, position := range positions {
			next[position>>shift&mask+1]++
		}
		for digit := range mask {
			next[digit+1] += next[digit]
		}
		for k, position := range positions {
			to := &next[position>>shift&mask]
			otherPositions[*to], otherValues[*to] = position, values[k]
			*to++
		}
		positions, values, otherPositions, otherValues = otherPositions, otherValues, positions, values
	}
	return positions, values
}
