// Package svec stores a symmetric matrix as a vector: its lower triangle, column by
// column, with the entries off the diagonal times √2. The inner product of two such
// vectors is then the trace of the product of their matrices.
package svec

import "math"

// Len returns the length of the vector for a matrix of order n.
func Len(n int) int { return n * (n + 1) / 2 }

// Order returns the order of the matrix that a vector of this length holds, if there is one.
func Order(length int) (n int, ok bool) {
	if length < 0 || length > math.MaxInt/4 {
		return 0, false
	}
	n = int(math.Sqrt(2 * float64(length)))
	return n, Len(n) == length
}

// Index returns the place of entry (i, j), or (j, i), of a matrix of order n.
func Index(n, i, j int) int {
	i, j = max(i, j), min(i, j)
	return j*(2*n-j-1)/2 + i
}

// Entry returns the row and column, with i ≥ j, that place k holds. It undoes [Index].
func Entry(n, k int) (i, j int) {
	after := Len(n) - 1 - k
	width := int((math.Sqrt(8*float64(after)+1) - 1) / 2)
	if Len(width) > after {
		width--
	}
	return n - 1 - (after - Len(width)), n - 1 - width
}

// Weight returns the factor with which entry (i, j) is stored.
func Weight(i, j int) float64 {
	if i == j {
		return 1
	}
	return math.Sqrt2
}

// Pack sets v to the vector of a symmetric matrix of order n, which is stored row by row.
// It reads the upper triangle.
func Pack(v, matrix []float64, n int) {
	for j := range n {
		row := matrix[j*n+j : (j+1)*n]
		out := v[:len(row)]
		for i, value := range row {
			out[i] = value * math.Sqrt2
		}
		out[0], v = row[0], v[len(row):]
	}
}

// Unpack sets both triangles of a matrix of order n from its vector.
func Unpack(matrix, v []float64, n int) {
	for j := range n {
		matrix[j*n+j] = v[0]
		for i := j + 1; i < n; i++ {
			value := v[i-j] / math.Sqrt2
			matrix[j*n+i], matrix[i*n+j] = value, value
		}
		v = v[n-j:]
	}
}

// Unweight divides each entry of a vector by its weight, which leaves the plain entries of its matrix.
func Unweight(v []float64) {
	for n, _ := Order(len(v)); n > 0; n-- {
		for i := 1; i < n; i++ {
			v[i] /= math.Sqrt2
		}
		v = v[n:]
	}
}
