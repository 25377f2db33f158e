package cone_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/cone"
)

func TestNewMatrixMatchesADenseSum(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		rows, cols := 1+random.IntN(6), 1+random.IntN(6)
		dense := make([]float64, rows*cols)
		entries := make([]cone.Entry, random.IntN(30))
		for k := range entries {
			entries[k] = cone.Entry{Row: random.IntN(rows), Col: random.IntN(cols), Value: float64(random.IntN(9))}
			dense[entries[k].Row*cols+entries[k].Col] += entries[k].Value
		}
		m, err := cone.NewMatrix(rows, cols, entries)
		program := cone.Program{Q: make([]float64, cols), A: m, B: make([]float64, rows), Cones: []cone.Cone{{Kind: cone.Zero, Dim: rows}}}
		if err != nil || program.Validate() != nil {
			t.Fatalf("%v: got %v, %v", entries, err, program.Validate())
		}
		got := make([]float64, rows*cols)
		for j := range cols {
			index, values := m.Column(j)
			for k, i := range index {
				got[i*cols+j] = values[k]
			}
		}
		if fmt.Sprint(got) != fmt.Sprint(dense) {
			t.Fatalf("%v: got %v, want %v", entries, got, dense)
		}
	}
	if _, err := cone.NewMatrix(1, 1, []cone.Entry{{Row: 1}}); err == nil {
		t.Error("an entry outside the matrix was taken")
	}
}

func TestValidateNamesTheFault(t *testing.T) {
	for want, damage := range map[string]func(p *cone.Program){
		"<nil>":                   func(p *cone.Program) { p.B[0] = math.Inf(1) },
		"entry 1 of B is +Inf":    func(p *cone.Program) { p.B[1] = math.Inf(1) },
		"entry 0 of Q is NaN":     func(p *cone.Program) { p.Q[0] = math.NaN() },
		"the offset":              func(p *cone.Program) { p.Offset = math.Inf(-1) },
		"matrix A is 4×2":         func(p *cone.Program) { p.B = p.B[:3] },
		"must ascend":             func(p *cone.Program) { p.A.RowIndex[1] = 0 },
		"ColStart":                func(p *cone.Program) { p.A.ColStart[1] = 9 },
		"entry (3, 0) is NaN":     func(p *cone.Program) { p.A.Values[1] = math.NaN() },
		"cover 1 rows":            func(p *cone.Program) { p.Cones = p.Cones[:1] },
		"entry 1 of Integer is 2": func(p *cone.Program) { p.Integer = []int{0, 2} },
		"but 1 follows 1":         func(p *cone.Program) { p.Integer = []int{1, 1} },
		"cover more":              func(p *cone.Program) { p.Cones[0].Dim = 2 },
		"must be 3":               func(p *cone.Program) { p.Cones[1].Dim = 2 },
		"(power): its exponent":   func(p *cone.Program) { p.Cones[1].Alpha = 1 },
		"must be n(n+1)/2":        func(p *cone.Program) { p.Cones[1] = cone.Cone{Kind: cone.Semidefinite, Dim: 2} },
		"no such kind":            func(p *cone.Program) { p.Cones[0].Kind = 99 },
		"its upper triangle only": func(p *cone.Program) { p.P, _ = cone.NewMatrix(2, 2, []cone.Entry{{Row: 1, Value: 1}}) },
	} {
		a, _ := cone.NewMatrix(4, 2, []cone.Entry{{Row: 0, Value: 1}, {Row: 3, Value: 1}})
		p := &cone.Program{Q: []float64{1, 2}, A: a, B: make([]float64, 4),
			Cones: []cone.Cone{{Kind: cone.Nonnegative, Dim: 1}, {Kind: cone.Power, Dim: 3, Alpha: 0.3}}}
		damage(p)
		if got := fmt.Sprint(p.Validate()); !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
