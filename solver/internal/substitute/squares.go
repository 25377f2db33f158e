package substitute

import (
	"math"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/num"
)

// squares is an objective as ½·Σ weights[k]·rows[k]² + linear. Each of those is an
// affine function: its coefficients, and then its constant.
type squares struct {
	weights []num.Extended
	rows    [][]uncertain
	linear  []uncertain
}

// completeSquares is a pivoted L·D·Lᵀ factorization of [P q; qᵀ 2·offset]. It fails if P is indefinite beyond its rounding.
func completeSquares(p *cone.Program) (s squares, ok bool) {
	n := len(p.Q)
	h := make([][]uncertain, n+1)
	for i := range h {
		h[i] = make([]uncertain, n+1)
	}
	for _, e := range entriesOf(&p.P) {
		h[e.Row][e.Col], h[e.Col][e.Row] = datum(e.Value), datum(e.Value)
	}
	first := make([]float64, n)
	for j, q := range p.Q {
		h[j][n], h[n][j], first[j] = datum(q), datum(q), h[j][j].High
	}
	constant := num.Extended{High: p.Offset}
	for {
		pivot, most := -1, 0.0
		for j := range n {
			if share := h[j][j].High / first[j]; share > most {
				pivot, most = j, share
			}
		}
		if pivot < 0 {
			break
		}
		column, row := h[pivot], make([]uncertain, n+1)
		for j := range row {
			row[j] = column[j].over(column[pivot])
		}
		h[pivot] = make([]uncertain, n+1)
		for i := range h {
			for j := 0; j <= n && i != pivot; j++ {
				h[i][j].subtractProduct(column[i], row[j])
				h[i][j].dropNoise()
			}
			h[i][pivot] = uncertain{}
		}
		constant.AddTimes(column[n].Over(num.Extended{High: -2}), row[n].Extended)
		s.weights, s.rows = append(s.weights, column[pivot].Extended), append(s.rows, row)
	}
	for _, row := range h[:n] {
		for _, entry := range row[:n] {
			if math.Abs(entry.High) > 0 {
				return s, false
			}
		}
	}
	s.linear = append(h[n][:n], uncertain{Extended: constant})
	return s, true
}
