package domain

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/cvxgo/cvxgo/mip/internal/milptest"
	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

// planted returns rows of three or four small columns that the point x only just meets. Every fifth column is continuous.
func planted(r *rand.Rand, n, m int) (p *simplex.Problem, integer []bool, x []float64) {
	p = &simplex.Problem{Cost: make([]float64, n), Lower: make([]float64, n)}
	for j := range n {
		upper := 1 + r.IntN(2)*r.IntN(4)
		p.Upper, integer, x = append(p.Upper, float64(upper)), append(integer, j%5 != 4), append(x, float64(r.IntN(upper+1)))
	}
	for range m {
		row := simplex.Row{Index: r.Perm(n)[:3+r.IntN(2)], Lower: -inf}
		for range row.Index {
			row.Value = append(row.Value, float64((1+r.IntN(3))*(2*r.IntN(2)-1)))
		}
		if row.Upper = milptest.Activity(row, x) + float64(r.IntN(5)); r.IntN(8) == 0 {
			row.Lower = milptest.Activity(row, x) - float64(r.IntN(3))
		}
		p.Rows = append(p.Rows, row)
	}
	return p, integer, x
}

func TestNoConflictExcludesAPoint(t *testing.T) {
	var learned, deductions int
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 1))
		p, integer, x := planted(r, 15, 18)
		d := New(p, integer)
		d.Propagate()
		d.Commit()
		for dive := range 40 {
			for ok := d.Propagate(); ok && d.Mark() < 100 && r.IntN(40) > 0; {
				j := r.IntN(len(x))
				if !integer[j] || d.IsFixed(j) {
					continue
				}
				change := Change{j, d.Lower[j] + 1, inf}
				if r.IntN(2) == 0 {
					change = Change{j, -inf, d.Upper[j] - 1}
				}
				ok = d.Tighten(change) && d.Propagate()
			}
			d.Learn()
			if d.Undo(0); dive == 20 {
				d.Forget()
			}
		}
		for _, c := range append(d.all, d.units...) {
			q := *p
			box := New(p, integer)
			for _, b := range c.conditions {
				if j := b.column; b.isUpper {
					box.Upper[j] = min(box.Upper[j], b.bound)
				} else {
					box.Lower[j] = max(box.Lower[j], b.bound)
				}
			}
			q.Lower, q.Upper = box.Lower, box.Upper
			if value, point := milptest.Minimum(&q, integer); !math.IsInf(value, 1) {
				t.Fatalf("seed %d: the conflict %v excludes %v", seed, c.conditions, point)
			}
		}
		learned, deductions = learned+d.Learned, deductions+d.Deductions
	}
	if learned < 300 || deductions < 300 {
		t.Errorf("only %d conflicts and %d deductions", learned, deductions)
	}
}

func TestProofLeavesOutTheBoundsThatItCanSpare(t *testing.T) {
	for limit, want := range map[float64]int{8.5: 2, 9.5: 3, 10: 0} {
		d := New(&simplex.Problem{Cost: make([]float64, 3), Lower: make([]float64, 3), Upper: []float64{1, 1, 1}}, []bool{true, true, true})
		for j := range 3 {
			d.Tighten(Change{j, 1, 1})
		}
		d.LearnFrom(&simplex.Row{Index: []int{0, 1, 2}, Value: []float64{5, 1, 4}, Lower: -inf, Upper: limit})
		got := 0
		for _, c := range d.all {
			got += len(c.conditions)
		}
		if got != want {
			t.Errorf("5x + y + 4z ≤ %g: %d conditions, want %d", limit, got, want)
		}
	}
}
