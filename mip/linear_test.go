package mip_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/mip"
	"github.com/cvxgo/cvxgo/mip/internal/milptest"
	"github.com/cvxgo/cvxgo/mip/internal/simplex"
	"github.com/cvxgo/cvxgo/solver"
)

var linearPrograms = flag.Uint64("linear", 25, "the number of linear programs of each family")

// milp is a mixed-integer linear program being built.
type milp struct {
	simplex.Problem
	integer []bool
}

func (p *milp) column(cost, upper float64, isInteger bool) int {
	p.Cost, p.Lower, p.Upper, p.integer = append(p.Cost, cost), append(p.Lower, 0), append(p.Upper, upper), append(p.integer, isInteger)
	return len(p.Cost) - 1
}

func (p *milp) row(lower, upper float64, index []int, values ...float64) {
	p.Rows = append(p.Rows, simplex.Row{Index: index, Value: values, Lower: lower, Upper: upper})
}

func (p *milp) program(t *testing.T) *cone.Program {
	out := &cone.Program{Q: p.Cost}
	var entries []cone.Entry
	add := func(kind cone.Kind, sign, limit float64, r simplex.Row) {
		if !math.IsInf(limit, 0) {
			for k, j := range r.Index {
				entries = append(entries, cone.Entry{Row: len(out.B), Col: j, Value: sign * r.Value[k]})
			}
			out.B, out.Cones = append(out.B, sign*limit), append(out.Cones, cone.Cone{Kind: kind, Dim: 1})
		}
	}
	rows := p.Rows
	for j, isInteger := range p.integer {
		if rows = append(rows, simplex.Row{Index: []int{j}, Value: []float64{1}, Lower: p.Lower[j], Upper: p.Upper[j]}); isInteger {
			out.Integer = append(out.Integer, j)
		}
	}
	for _, r := range rows {
		if r.Lower == r.Upper {
			add(cone.Zero, 1, r.Upper, r)
		} else {
			add(cone.Nonnegative, 1, r.Upper, r)
			add(cone.Nonnegative, -1, r.Lower, r)
		}
	}
	var err error
	if out.A, err = cone.NewMatrix(len(out.B), len(p.Cost), entries); err != nil {
		t.Fatal(err)
	}
	return out
}

// Each family takes the number to use as its big M, from which on the answer no longer depends on it.
var linearFamilies = map[string]func(r *rand.Rand, p *milp, bigM float64){
	"small": func(r *rand.Rand, p *milp, _ float64) {
		q, integer := milptest.Random(r, r.IntN(2) == 0)
		p.Problem, p.integer = *q, integer
	},
	"knapsacks": func(r *rand.Rand, p *milp, _ float64) {
		for range 14 {
			p.column(-float64(r.IntN(50))*[]float64{1, 1.01}[r.IntN(8)/7], float64(1+r.IntN(2)*r.IntN(3)), r.IntN(10) > 0)
		}
		for k := range 4 {
			index, values := r.Perm(14)[:6+r.IntN(9)], []float64(nil)
			for range index {
				values = append(values, float64(r.IntN(40)-5))
			}
			limit := float64(8*len(index) + r.IntN(20))
			p.row([]float64{limit, limit - 3, math.Inf(-1)}[min(2, k+r.IntN(3))], limit, index, values...)
		}
	},
	"network": func(r *rand.Rand, p *milp, bigM float64) {
		const nodes = 7
		balances := make([]simplex.Row, nodes)
		for k := range 14 {
			ends := r.Perm(nodes)[:2]
			if k < nodes {
				ends = []int{k, (k + 1) % nodes}
			}
			x, z := p.column(1+5*r.Float64(), math.Inf(1), false), p.column(float64(20+r.IntN(100)), 1, true)
			p.row(math.Inf(-1), 0, []int{x, z}, 1, -[]float64{bigM, bigM, 25}[r.IntN(3)])
			for side, i := range ends {
				balances[i].Index, balances[i].Value = append(balances[i].Index, x), append(balances[i].Value, float64(2*side-1))
			}
		}
		for _, b := range balances[1:] {
			demand := float64(r.IntN(150)) / 10
			p.row(demand, demand, b.Index, b.Value...)
		}
	},
	"schedule": func(r *rand.Rand, p *milp, bigM float64) {
		var lengths []float64
		for j := range 5 {
			p.column(float64(1+r.IntN(9)), math.Inf(1), false)
			p.Lower[j], lengths = float64(r.IntN(10)), append(lengths, 1+8*r.Float64())
		}
		for j := range 5 {
			for k := range j {
				z := p.column(0, 1, true)
				p.row(math.Inf(-1), -lengths[j], []int{j, k, z}, 1, -1, -bigM)
				p.row(math.Inf(-1), bigM-math.Round(lengths[k]), []int{k, j, z}, 1, -1, bigM)
			}
		}
	},
}

// The reference is plain enumeration with a moderate M: no presolve, cuts, propagation or conflicts.
func TestLinearProgramsAgreeWithPlainSearch(t *testing.T) {
	for name, family := range linearFamilies {
		t.Run(name, func(t *testing.T) {
			for seed := range *linearPrograms {
				var plain, p milp
				family(rand.New(rand.NewPCG(seed, 9)), &plain, 100)
				family(rand.New(rand.NewPCG(seed, 9)), &p, math.Pow(10, float64(2+seed%8)))
				want, _ := milptest.Minimum(&plain.Problem, plain.integer)
				got, err := mip.Solve(t.Context(), p.program(t), mip.Settings{})
				if err != nil {
					t.Fatal(err)
				}
				switch {
				case math.IsInf(want, 1) && got.Status == solver.Infeasible, math.IsInf(want, -1) && got.Status == solver.Unbounded:
				case got.Status != solver.Optimal || !(math.Abs(got.Objective-want) <= 2e-6*(1+math.Abs(want))):
					t.Errorf("seed %d: %v at %.9g, want %.9g", seed, got.Status, got.Objective, want)
				}
			}
		})
	}
}

// Under a big M the relaxation's binaries are all near 0. Taken for whole, they would get neither cuts nor pseudocosts.
func TestBigMCostsFewNodes(t *testing.T) {
	var nodes [2]int
	for k, bigM := range []float64{100, 1e8} {
		for seed := range uint64(20) {
			var p milp
			linearFamilies["network"](rand.New(rand.NewPCG(seed, 9)), &p, bigM)
			got, err := mip.Solve(t.Context(), p.program(t), mip.Settings{})
			if err != nil {
				t.Fatal(err)
			}
			nodes[k] += got.Nodes
		}
	}
	if nodes[1] > 3*nodes[0] {
		t.Errorf("%d nodes with M = 100, and %d with M = 1e8", nodes[0], nodes[1])
	}
}
