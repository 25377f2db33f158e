package lp_test

import (
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/cone/lp"
	"github.com/cvxgo/cvxgo/cone/mps"
)

// measure returns the objective and the largest violation at x. Any further variable is 1.
func measure(p *cone.Program, x []float64) (objective, violation float64) {
	x = append(slices.Clip(x), 1)
	slack := slices.Clone(p.B)
	objective = p.Offset
	for j, cost := range p.Q {
		objective += cost * x[j]
		rows, values := p.A.Column(j)
		for k, i := range rows {
			slack[i] -= values[k] * x[j]
		}
		rows, values = p.P.Column(j)
		for k, i := range rows {
			if objective += values[k] * x[i] * x[j]; i == j {
				objective -= values[k] * x[i] * x[j] / 2
			}
		}
	}
	for _, c := range p.Cones {
		for _, s := range slack[:c.Dim] {
			if violation = max(violation, -s); c.Kind == cone.Zero {
				violation = max(violation, s)
			}
		}
		slack = slack[c.Dim:]
	}
	return objective, violation
}

func checkRoundTrip(t *testing.T, p *lp.Problem, write func(io.Writer, *lp.Problem) error, read func(io.Reader, int64) (*lp.Problem, error)) *lp.Problem {
	t.Helper()
	var text strings.Builder
	if err := write(&text, p); err != nil {
		t.Fatal(err)
	}
	back, err := read(strings.NewReader(text.String()), 0)
	if err != nil || back.Maximize != p.Maximize || len(back.Notes) > 0 || !slices.Equal(back.Program.Integer, p.Program.Integer) {
		t.Fatalf("got %+v, %v from\n%s", back, err, &text)
	}
	random, x := rand.New(rand.NewPCG(1, 2)), make([]float64, len(p.Program.Q))
	for range 30 {
		for j := range x {
			x[j] = 3 * random.NormFloat64()
		}
		wantValue, wantViolation := measure(p.Program, x)
		if value, violation := measure(back.Program, x); math.Abs(value-wantValue) > 1e-9*(1+math.Abs(wantValue)) || violation != wantViolation {
			t.Fatalf("at %v got %g and %g, want %g and %g, from\n%s", x, value, violation, wantValue, wantViolation, &text)
		}
	}
	return back
}

var awkwardNames = []string{"", "x", "x", "x1", "a b", "a_b", "a-b", "end", "St", "free", "e1", "inf", "1", ".5", "RHS", "$a", "*a", "'MARKER'", "α", "x[1]", "a:b", `a\b`, "obj", "c1", "constant", "\n", strings.Repeat("n", 300)}

func randomProblem(random *rand.Rand) *lp.Problem {
	n, m := 1+random.IntN(4), random.IntN(6)
	name := func() string { return awkwardNames[random.IntN(len(awkwardNames))] }
	number := func() float64 { return []float64{0, 0, 1, -1, random.NormFloat64()}[random.IntN(5)] }
	p := &lp.Problem{Program: &cone.Program{Offset: number()}, Maximize: random.IntN(2) == 0, Name: name(), Objective: name()}
	var a, q []cone.Entry
	for j := range n {
		p.Columns, p.Program.Q = append(p.Columns, name()), append(p.Program.Q, number())
		if random.IntN(3) == 0 {
			p.Program.Integer = append(p.Program.Integer, j)
		}
		q = append(q, cone.Entry{Row: j, Col: j, Value: 9}, cone.Entry{Row: j / 2, Col: j, Value: number() / 2})
	}
	for i := range m {
		row, kind := make([]float64, n), cone.Kind(random.IntN(2))
		for j := range row {
			row[j] = number()
		}
		p.Rows = append(p.Rows, name())
		for _, sign := range [][]float64{{1}, {-1}, {-1, 1}}[random.IntN(3)] {
			for j, v := range row {
				a = append(a, cone.Entry{Row: len(p.Origins), Col: j, Value: sign * v})
			}
			p.Origins, p.Program.B = append(p.Origins, mps.Origin{Index: i, Lower: sign < 0}), append(p.Program.B, number())
			p.Program.Cones = append(p.Program.Cones, cone.Cone{Kind: kind, Dim: 1})
		}
	}
	p.Program.A, _ = cone.NewMatrix(len(p.Origins), n, a)
	p.Program.P, _ = cone.NewMatrix(n, n, q[:random.IntN(2)*len(q)])
	return p
}

func TestWrittenFilesStateTheSameProblem(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for trial := range 500 {
		p := randomProblem(random)
		if trial%5 == 0 {
			p = &lp.Problem{Program: p.Program}
		}
		for _, back := range []*lp.Problem{checkRoundTrip(t, p, lp.Write, lp.Read), checkRoundTrip(t, p, mps.Write, mps.Read)} {
			if names := append(back.Rows, back.Objective); len(slices.Compact(slices.Sorted(slices.Values(names)))) != len(names) {
				t.Fatalf("the names of the rows repeat: %q", names)
			}
		}
	}
}

// Readers differ on an integer with no upper bound, and GLPK refuses one whose bound is a fraction.
func TestIntegersAreWrittenForEveryReader(t *testing.T) {
	p, err := lp.Read(strings.NewReader("min a + b + c + d\nst\nbounds\nc <= 2.5\ngen a c\nbin b\nend"), 0)
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if err := errors.Join(lp.Write(&text, p), mps.Write(&text, p)); err != nil {
		t.Fatal(err)
	}
	got := strings.Join(strings.Fields(text.String()), " ")
	for _, want := range []string{"c1: + c <= 2.5 Bounds Generals a c Binaries b End", "'INTORG' a obj 1", "c c1 1 MARKER 'MARKER' 'INTEND' d", "PL BOUND a UP BOUND b 1 PL BOUND c ENDATA"} {
		if !strings.Contains(got, want) {
			t.Errorf("got %s\nwant %s", got, want)
		}
	}
}

func TestLegalNamesStay(t *testing.T) {
	p := &lp.Problem{Program: &cone.Program{Q: make([]float64, 8)}, Columns: []string{"a b", "a_b", "x[São-1]", "end", "e1", "inflow", "α", ""}}
	if got := strings.Join(checkRoundTrip(t, p, lp.Write, lp.Read).Columns, " "); got != "a_b_2 a_b x(Sao_1) _end _e1 _inflow u03B1 x8" {
		t.Errorf("LP has %s", got)
	}
	if got := strings.Join(checkRoundTrip(t, p, mps.Write, mps.Read).Columns, " "); got != "a_b_2 a_b x[Sao-1] end e1 inflow u03B1 x8" {
		t.Errorf("MPS has %s", got)
	}
}

func TestWhatCannotBeWritten(t *testing.T) {
	program := func(kind cone.Kind, b float64) *cone.Program {
		a, _ := cone.NewMatrix(1, 1, []cone.Entry{{Value: 1}})
		return &cone.Program{Q: []float64{1}, A: a, B: []float64{b}, Cones: []cone.Cone{{Kind: kind, Dim: 1}}}
	}
	for want, p := range map[string]*lp.Problem{
		"second-order cones":        {Program: program(cone.SecondOrder, 1)},
		"infinite in the LP format": {Program: program(cone.Nonnegative, 1e20)},
		"do not fit":                {Program: program(cone.Zero, 1), Origins: []mps.Origin{{Index: 1}}},
		"nil":                       {},
	} {
		var text strings.Builder
		if err := lp.Write(&text, p); err == nil || !strings.Contains(err.Error(), want) || text.Len() > 0 {
			t.Errorf("got %v and %q, want %s", err, &text, want)
		}
	}
}
