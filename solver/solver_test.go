package solver_test

import (
	"bytes"
	"context"
	"encoding/json"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/cone/cbf"
	"github.com/cvxgo/cvxgo/solver"
)

// stages is a chain of factor-model portfolios, each funded by the one before:
// dense blocks, large cones and a long chain, with a power cone per stage.
func stages(tb testing.TB, count, assets, factors int, wealth float64) *cone.Program {
	tb.Helper()
	g, width := newGenerator(1), assets+3
	returns, loadings := g.vector(assets), g.vector(assets*factors)
	s, funds := minimize(make([]float64, count*width)...), fixed(wealth)
	for k := range count {
		risk, spent, utility := k*width+assets, k*width+assets+1, k*width+assets+2
		budget, next := form{funds.constant, map[int]float64{spent: -1}}, affine(0, risk, -1)
		for j, a := range funds.terms {
			budget = budget.plus(j, a)
		}
		exposures := []form{variable(risk), fixed(wealth)}
		for range factors {
			exposures = append(exposures, form{terms: map[int]float64{}})
		}
		for i := range assets {
			x := k*width + i
			budget, next = budget.plus(x, -1), next.plus(x, 1.03+0.01*returns[i])
			for f := range factors {
				exposures[2+f].plus(x, 0.05*loadings[i*factors+f])
			}
			exposures = append(exposures, affine(0, x, 0.2))
			s.within(cone.Nonnegative, variable(x))
		}
		s.within(cone.Zero, budget).within(cone.RotatedSecondOrder, exposures...).power(0.3, variable(spent), fixed(wealth), variable(utility))
		s.Q[utility], funds = -1, next
	}
	return s.program(tb)
}

func mustSolve(tb testing.TB, s *solver.Solver, p *cone.Program, settings solver.Settings) *solver.Result {
	tb.Helper()
	result, err := s.Solve(tb.Context(), p, settings)
	if err != nil {
		tb.Fatal(err)
	}
	result.Elapsed = 0
	return result
}

// wantKKT checks an optimum of a program without P whose data are near 1.
func wantKKT(t *testing.T, p *cone.Program, r *solver.Result) {
	t.Helper()
	if r.Status != solver.Optimal {
		t.Fatalf("%v after %d iterations", r.Status, r.Iterations)
	}
	s, dual := slices.Clone(p.B), 0.0
	for j, x := range r.X {
		rows, values := p.A.Column(j)
		for k, i := range rows {
			s[i] -= values[k] * x
		}
		dual = math.Max(dual, math.Abs(p.Q[j]+columnDot(&p.A, j, r.Z)))
	}
	primal, gap := outside(p.Cones, s), math.Abs(floats.Dot(p.Q, r.X)+floats.Dot(p.B, r.Z))
	if !(max(primal, dual, gap) < 1e-7) {
		t.Errorf("primal %.1e, dual %.1e, gap %.1e", primal, dual, gap)
	}
	wantDualFeasible(t, p, r.Z)
}

func TestSameBitsOnAnyNumberOfThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	p := stages(t, 40, 300, 20, 1)
	var log bytes.Buffer
	one, three := mustSolve(t, new(solver.Solver), p, solver.Settings{Threads: 1}), mustSolve(t, new(solver.Solver), p, solver.Settings{Threads: 3, Log: &log})
	wantKKT(t, p, one)
	if !strings.Contains(log.String(), "threads: 3") || !reflect.DeepEqual(one, three) {
		t.Errorf("three threads were not used, or gave other bits than one:\n%s", &log)
	}
}

func TestUsedSolverGivesTheBitsOfANewOne(t *testing.T) {
	programs := []*cone.Program{stages(t, 5, 40, 9, 1), stages(t, 5, 40, 9, 3), stages(t, 5, 40, 9, -1), stages(t, 5, 40, 9, 2), stages(t, 4, 50, 9, 2)}
	for seed := range 20 {
		for range 2 {
			p, _, err := newGenerator(seed).disguised(newGenerator(seed).withOptimum(), float64(len(programs)%3))
			if err != nil {
				t.Fatal(err)
			}
			programs = append(programs, p)
		}
	}
	var used solver.Solver
	for k, p := range programs {
		got, want := mustSolve(t, &used, p, solver.Settings{}), mustSolve(t, new(solver.Solver), p, solver.Settings{})
		if got.Status != want.Status || got.Iterations != want.Iterations || !floats.Same(got.X, want.X) || !floats.Same(got.Z, want.Z) {
			t.Errorf("program %d: %v in %d steps, but a new solver has %v in %d", k, got.Status, got.Iterations, want.Status, want.Iterations)
		}
	}
}

func TestOtherExponentsKeepTheAnalysis(t *testing.T) {
	var used solver.Solver
	p := stages(t, 5, 40, 9, 1)
	mustSolve(t, &used, p, solver.Settings{})
	for k := range p.Cones {
		if p.Cones[k].Kind == cone.Power {
			p.Cones[k].Alpha = 0.6
		}
	}
	var log bytes.Buffer
	got, want := mustSolve(t, &used, p, solver.Settings{Log: &log}), mustSolve(t, new(solver.Solver), p, solver.Settings{})
	if wantKKT(t, p, got); !reflect.DeepEqual(got, want) || !strings.Contains(log.String(), "ordering 0,") {
		t.Errorf("the program was ordered again, or the result differs from that of a new solver:\n%s", &log)
	}
}

func TestStepsAllocateNothing(t *testing.T) {
	var s solver.Solver
	p := stages(t, 10, 60, 9, 1)
	allocations := func(steps int) float64 {
		return testing.AllocsPerRun(3, func() { mustSolve(t, &s, p, solver.Settings{MaxIterations: steps}) })
	}
	if few, many := allocations(2), allocations(10); many > few {
		t.Errorf("10 steps allocate %g times, and 2 steps %g times", many, few)
	}
}

func TestWarmStartSavesSteps(t *testing.T) {
	nearby := mustSolve(t, new(solver.Solver), stages(t, 10, 5, 2, 1), solver.Settings{})
	p := stages(t, 10, 5, 2, 1.05)
	cold, warm := mustSolve(t, new(solver.Solver), p, solver.Settings{}), mustSolve(t, new(solver.Solver), p, solver.Settings{Start: nearby})
	wantKKT(t, p, warm)
	if warm.Iterations >= cold.Iterations || !warm.WarmStarted || cold.WarmStarted {
		t.Errorf("%d steps from a nearby optimum, and %d from scratch", warm.Iterations, cold.Iterations)
	}
	for _, junk := range []float64{math.NaN(), -1e9, 1e300} {
		for _, v := range [][]float64{nearby.X, nearby.S, nearby.Z} {
			for i := range v {
				v[i] = junk
			}
		}
		wantKKT(t, p, mustSolve(t, new(solver.Solver), p, solver.Settings{Start: nearby}))
	}
}

func TestLimits(t *testing.T) {
	p := stages(t, 5, 10, 2, 1)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	late, release := context.WithDeadline(t.Context(), time.Now().Add(-time.Second))
	defer release()
	for name, c := range map[string]struct {
		done       func() context.Context
		settings   solver.Settings
		want       solver.Status
		iterations int
	}{
		"steps":     {t.Context, solver.Settings{MaxIterations: 3}, solver.IterationLimit, 3},
		"time":      {t.Context, solver.Settings{TimeLimit: time.Nanosecond}, solver.TimeLimit, 0},
		"deadline":  {func() context.Context { return late }, solver.Settings{}, solver.TimeLimit, 0},
		"cancelled": {func() context.Context { return cancelled }, solver.Settings{}, solver.Interrupted, 0},
	} {
		r, err := solver.Solve(c.done(), p, c.settings)
		if err != nil || r.Status != c.want || r.Iterations != c.iterations || len(r.X) != len(p.Q) || floats.HasNaN(r.X) {
			t.Errorf("%s: got %+v, %v", name, r, err)
		}
	}
	if r := mustSolve(t, new(solver.Solver), p, solver.Settings{Tolerance: 1e-30}); r.Status != solver.Inaccurate || r.Gap > 1e-8 {
		t.Errorf("an impossible tolerance gives %v with gap %g", r.Status, r.Gap)
	}
}

func TestRefusals(t *testing.T) {
	withP := func(entries ...cone.Entry) *cone.Program {
		p := minimize(0, 0, 0).program(t)
		p.P, _ = cone.NewMatrix(3, 3, entries)
		return p
	}
	diagonal := []cone.Entry{{Row: 0, Col: 0, Value: 1}, {Row: 1, Col: 1, Value: 1}, {Row: 2, Col: 2, Value: 1}}
	for name, c := range map[string]struct {
		program  *cone.Program
		settings solver.Settings
		want     string
	}{
		"integer":   {&cone.Program{Q: []float64{0}, Integer: []int{0}}, solver.Settings{}, "mip.Solve"},
		"nil":       {nil, solver.Settings{}, "nil"},
		"NaN":       {minimize(math.NaN()).program(t), solver.Settings{}, "NaN"},
		"tolerance": {withP(), solver.Settings{Tolerance: -1}, "tolerance"},
		"steps":     {withP(), solver.Settings{MaxIterations: -1}, "iteration"},
		"concave":   {withP(cone.Entry{Value: -1}), solver.Settings{}, "convex"},
		"saddle":    {withP(cone.Entry{Col: 1, Value: 1}), solver.Settings{}, "convex"},
		"hidden saddle": {withP(append(diagonal,
			cone.Entry{Row: 0, Col: 1, Value: -0.6}, cone.Entry{Row: 0, Col: 2, Value: -0.6}, cone.Entry{Row: 1, Col: 2, Value: -0.6},
		)...), solver.Settings{}, "convex"},
	} {
		if _, err := solver.Solve(t.Context(), c.program, c.settings); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want an error with %q", name, err, c.want)
		}
	}
}

func TestOptimumSurvivesCBF(t *testing.T) {
	for seed := range 60 {
		g := newGenerator(seed)
		p := g.withOptimum()
		program, _, err := g.disguised(p, 0)
		if err != nil {
			t.Fatal(err)
		}
		var file bytes.Buffer
		if err := cbf.Write(&file, program, false); err != nil {
			t.Fatal(err)
		}
		read, err := cbf.Read(&file, 0)
		if err != nil {
			t.Fatal(err)
		}
		if r := solve(t, read.Program); r.Status != solver.Optimal || math.Abs(r.Objective-p.objective) > 1e-7*(1+math.Abs(p.objective)) {
			t.Errorf("seed %d: %v at %.10g, want %.10g", seed, r.Status, r.Objective, p.objective)
		}
	}
}

// Each planted linear program gets rows that the presolve removes. Its duals must still fit the whole.
func TestPresolveRestoresDuals(t *testing.T) {
	for seed := range 200 {
		g, n := newGenerator(seed), 6
		x, s := g.vector(n), minimize(g.vector(n)...)
		through := func(slack float64, columns ...int) form {
			f := form{slack, map[int]float64{}}
			for _, j := range columns {
				a := g.NormFloat64()
				f.constant, f.terms[j] = f.constant-a*x[j], f.terms[j]+a
			}
			return f
		}
		times := func(f form, factor, slack float64) form {
			multiple := form{factor*f.constant + slack, map[int]float64{}}
			for j, a := range f.terms {
				multiple.terms[j] = factor * a
			}
			return multiple
		}
		pinned, pair, row, equal := through(0, 2), through(0, 3, 4), through(0.1, 3, 4, 5), through(0, 1, 4, 5)
		s.within(cone.Zero, through(0, 0), through(0, 0, 1), equal, times(equal, -2, 0), fixed(0))
		s.within(cone.Nonnegative, pinned, times(pinned, -3, 0), pair, times(pair, -0.5, 0), row, times(row, 2, -0.1), times(equal, 1, 1), fixed(2))
		for j := range n {
			s.within(cone.Nonnegative, affine(1-x[j], j, 1), affine(1+x[j], j, -1), affine(5-x[j], j, 1))
		}
		s.within(cone.SecondOrder, affine(10-x[0], 0, 1), variable(1))
		p := s.program(t)
		wantKKT(t, p, solve(t, p))
	}
}

func BenchmarkSolve(b *testing.B) {
	p := stages(b, 50, 500, 25, 1)
	b.Run("cold", func(b *testing.B) {
		for b.Loop() {
			mustSolve(b, new(solver.Solver), p, solver.Settings{Threads: 1})
		}
	})
	b.Run("same pattern", func(b *testing.B) {
		var s solver.Solver
		for b.Loop() {
			mustSolve(b, &s, p, solver.Settings{Threads: 1})
		}
	})
	b.Run("setup", func(b *testing.B) {
		for b.Loop() {
			mustSolve(b, new(solver.Solver), p, solver.Settings{Threads: 1, TimeLimit: time.Nanosecond})
		}
	})
}

func TestStatusAsText(t *testing.T) {
	text, err := json.Marshal([]solver.Status{solver.Optimal, solver.IterationLimit})
	if string(text) != `["optimal","iteration_limit"]` || err != nil {
		t.Errorf("got %s, %v", text, err)
	}
	var status solver.Status
	if err := json.Unmarshal([]byte(`"time_limit"`), &status); status != solver.TimeLimit || err != nil {
		t.Errorf("got %v, %v", status, err)
	}
	for _, unknown := range []string{"", "solved"} {
		if status.UnmarshalText([]byte(unknown)) == nil {
			t.Errorf("%q is read as %v", unknown, status)
		}
	}
}
