package svec

import (
	"math"
	"slices"
	"testing"
)

func TestPlacesRunDownTheColumns(t *testing.T) {
	for n := range 40 {
		k := 0
		for j := range n {
			for i := j; i < n; i++ {
				if row, col := Entry(n, k); Index(n, i, j) != k || Index(n, j, i) != k || row != i || col != j {
					t.Fatalf("order %d: (%d, %d) is at %d, and %d holds (%d, %d)", n, i, j, Index(n, i, j), k, row, col)
				}
				k++
			}
		}
		if order, ok := Order(k); order != n || !ok || Len(n) != k {
			t.Errorf("length %d gave order %d, %v", k, order, ok)
		}
		if _, ok := Order(k + 1); ok && n > 0 {
			t.Errorf("length %d has an order", k+1)
		}
	}
}

func TestPackingKeepsTheInnerProduct(t *testing.T) {
	matrix, v, back := []float64{1, 2, 4, 2, 3, 8, 4, 8, 5}, make([]float64, 6), make([]float64, 9)
	Pack(v, matrix, 3)
	Unpack(back, v, 3)
	squares := 0.0
	for _, x := range v {
		squares += x * x
	}
	if math.Abs(squares-203) > 1e-12 || v[3] != 3 || !slices.Equal(back, matrix) {
		t.Errorf("got %v and %v", v, back)
	}
}
