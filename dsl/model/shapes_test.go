package model_test

import (
	"context"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/solver"
)

// A family is a model of an m×n table A and a response y.
type family struct{ name, text string }

var families = []family{
	{"least squares", "var x[n] nonneg\nminimize sum_squares(A @ x - y)"},
	{"lasso", "var x[n]\nminimize sum_squares(A @ x - y) + norm1(x)"},
	{"huber", "var x[n]\nminimize sum(huber(A @ x - y))"},
	{"quantile", "var x[n]\nvar c\nminimize sum(scalene(y - A @ x - c, 0.8, 0.2))"},
	{"svm", "var x[n]\nvar c\nminimize sum(pos(1 - y * (A @ x + c))) + sum_squares(x)"},
	{"logistic", "var x[n]\nminimize sum(logistic(y * (A @ x))) + norm1(x)"},
	{"cvar", "var x[n] nonneg\nminimize cvar(A @ x, 0.9)\nsum(x) == 1"},
	{"kelly", "var x[n] nonneg\nmaximize sum(log(2 + A @ x))\nsum(x) == 1"},
	{"markowitz", "var x[n] nonneg\nmaximize y @ A @ x\nsum(x) == 1\nsum_squares(A @ x) <= m"},
	{"entropy", "var p[m]\nmaximize sum(entr(p))\nsum(p) == 1\nA.T @ p == mean(A, axis=0)"},
	{"robust LP", "var x[n]\nminimize sum(x)\nA[i, :] @ x + 0.1 * norm2(A[i, :] * x) <= 1 for i in range(m)\n-1 <= x <= 1"},
}

// A pattern says where A has nonzeros, given the positions along its long and short sides.
// Its fill counts the nonzeros in all.
type pattern struct {
	name, mask string
	fill       func(long, short int) int
}

const twoInEach = "(mod(long + short, sides) < 2)"

var (
	densePattern = pattern{"dense", "1", func(long, short int) int { return long * short }}
	patterns     = []pattern{
		{"sparse", twoInEach, func(long, _ int) int { return 2 * long }},
		{"sparse with dense long lines", "maximum(" + twoInEach + ", short < 2)", func(long, _ int) int { return 4 * long }},
		{"sparse with dense short lines", "maximum(" + twoInEach + ", long < 3)", func(long, short int) int { return 2*long + 3*short }},
	}
)

func (p pattern) data(m, n int) string {
	long, short := "reshape(arange(m), m, 1)", "reshape(arange(n), 1, n)"
	if n > m {
		long, short = short, long
	}
	return fmt.Sprintf("let m = %d\nlet n = %d\nlet sides = %d\nlet long = %s\nlet short = %s\n"+
		"let A = %s * sin(outer(arange(m) + 1, sqrt(arange(n) + 2))^2)\nlet y = cos(arange(m))\n", m, n, min(m, n), long, short, p.mask)
}

var factorLine = regexp.MustCompile(`(?m)^factor:\s+(\d+)`)

// factorLog ends a solve once it has heard the size of the factor.
type factorLog struct {
	entries int
	stop    context.CancelFunc
}

func (l *factorLog) Write(line []byte) (int, error) {
	if match := factorLine.FindSubmatch(line); match != nil && l.entries == 0 {
		l.entries, _ = strconv.Atoi(string(match[1]))
		l.stop()
	}
	return len(line), nil
}

// counts are the nonzeros of a program, and the entries of its factor.
type counts struct{ program, factor int }

func countsOf(t *testing.T, text string) counts {
	t.Helper()
	problem := must(load(t, text).Build(t.Context()))(t).Problem()
	program := must(problem.Program())(t)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	log := &factorLog{stop: stop}
	solution, err := problem.Solve(ctx, dsl.WithSettings(solver.Settings{MaxIterations: 1, Log: log}))
	if presolved := err == nil && solution.Status == solver.Optimal && solution.Stats.Iterations == 0; log.entries == 0 && !presolved {
		t.Fatalf("no factor was logged (%v) for\n%s", err, text)
	}
	return counts{len(program.A.Values) + len(program.P.Values), log.entries}
}

// within holds the counts to small multiples of what a shape needs.
func (c counts) within(t *testing.T, shape string, need counts) {
	t.Helper()
	if c.program > 3*need.program || c.factor > 4*need.factor {
		t.Errorf("%s has %+v, but needs about %+v", shape, c, need)
	}
}

// linear holds the counts at four times the long side to five times those before.
func (c counts) linear(t *testing.T, shape string, before counts) {
	t.Helper()
	if c.program > 5*before.program || c.factor > 5*before.factor {
		t.Errorf("%s has %+v, after %+v at a quarter of the length", shape, c, before)
	}
}

func (f family) check(t *testing.T, p pattern, m, n int) counts {
	t.Helper()
	// A row or column takes a few entries for its cone, and the short side a dense triangle.
	long, short := max(m, n), min(m, n)
	program := p.fill(long, short) + 4*(m+n)
	factor := program + 4*(m+n) + short*short/2
	if strings.Contains(f.text, "norm2") { // Each row is there twice, and its cone couples the entries.
		factor += 3 * p.fill(long, short)
	}
	c := countsOf(t, p.data(m, n)+f.text)
	c.within(t, fmt.Sprintf("%s %d×%d", p.name, m, n), counts{program, factor})
	return c
}

func TestShapesOfTables(t *testing.T) {
	const long = 100
	for _, f := range families {
		t.Run(f.name, func(t *testing.T) {
			t.Parallel()
			sweep := func(p pattern, shorts ...int) {
				for _, short := range shorts {
					f.check(t, p, 4*long, short).linear(t, fmt.Sprintf("tall %s, %d columns", p.name, short), f.check(t, p, long, short))
					f.check(t, p, short, 4*long).linear(t, fmt.Sprintf("wide %s, %d rows", p.name, short), f.check(t, p, short, long))
				}
				f.check(t, p, 64, 64)
			}
			sweep(densePattern, 1, 2, 7, 8, 9, 12, 64)
			for _, p := range patterns {
				sweep(p, 9, 32)
			}
		})
	}
}

// These models have an m×n variable, or n states over m steps.
func TestShapesOfGrids(t *testing.T) {
	for _, c := range []struct {
		family
		need func(n int) counts // for each of the m
	}{
		{family{"control", "var x[n, m + 1]\nvar u[m]\nminimize sum_squares(x) + sum_squares(u)\nx[:, 0] == 1\n" +
			"x[:, 1:] == A[:n, :] @ x[:, :m] / n + outer(y[:n], u)\n-1 <= u <= 1"},
			func(n int) counts { return counts{n * (n + 3), 2 * n * (n + 4)} }},
		{family{"image", "var X[m, n + 1]\nminimize sum_squares(X - hstack([A, A[:, :1]])) + tv(X)"},
			func(n int) counts { return counts{6 * n, n * (20 + min(n, 20))} }},
		{family{"transport", "var X[m, n] nonneg\nminimize sum(A * X)\nsum(X, axis=1) == n\nsum(X, axis=0) == m"},
			func(n int) counts { return counts{3 * n, 6 * n} }},
		{family{"covariance", "var x[n]\nmaximize y @ A @ x\nquad_form(x, A.T @ A) <= 1\nA @ x <= 1"},
			func(n int) counts { return counts{2 * n, 2 * (n + 1)} }},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			for _, n := range []int{1, 2, 7, 8, 9, 12, 32} {
				at := func(m int) counts {
					got, each := countsOf(t, densePattern.data(m, n)+c.text), c.need(n)
					got.within(t, fmt.Sprintf("%d×%d", m, n), counts{m * each.program, m * each.factor})
					return got
				}
				// At 64×32 a grid is nearly square, so its growth says nothing yet.
				if short, long := at(64), at(256); n <= 12 {
					long.linear(t, strconv.Itoa(n)+" columns", short)
				}
			}
		})
	}
}

// Long forms that a model uses many times over must not be copied each time, nor change the answer.
func TestReusedFormsStayLinear(t *testing.T) {
	const head = "def table(a, b) = sin(outer(arange(a) + 1, sqrt(arange(b) + 2))^2)\nvar x[n]\nlet r = table(4, n) @ x\n"
	for _, c := range []struct {
		e    string
		each int // the most nonzeros for each of the n
	}{
		{"r[mod(arange(n), 4)]", 8},
		{"[r[[mod(k, 4)][0]] + x[k] for k in range(n)]", 45},
		{"[norm2(r - x[k]) for k in range(n)]", 55},
		{"kron(arange(n) + 1, r)", 15},
		{"[sum(x[:k + 1]) for k in range(n)]", 25},
		{"[sum(x[mod(k, 2):k + 2:2]) for k in range(n)]", 25},
		{"[sum(abs(x)[k // 2:k + 1]) for k in range(n)]", 30},
		{"convolve(arange(20) + 1, sum(reshape(x, n // 20, 20), axis=1))", 6},
		{"outer(arange(n) + 1, arange(16) == 0) @ (table(16, n) @ vstack([x, 2 * x]).T)", 10},
		{"table(50, 2) @ (table(2, n // 10) @ reshape(x, n // 10, 10))", 8},
		{"quad_over_lin(vstack([x]), sum(x), axis=0)", 10},
		{"perspective(sum(exp(x)), sum(x))", 10},
		{"dotsort(sum(reshape(x, 20, n // 20), axis=1), arange(20))", 8},
		{"quad_form(sum(reshape(x, 60, n // 60), axis=1), eye(60) + 1)", 8},
		{"eye(n) @ inv_pos(x)", 8},
	} {
		const n = 600
		text := fmt.Sprintf("let n = %d\n%slet e = %s\nvar t[len(flatten(e))]\nminimize sum(t)\nt >= flatten(e)\n"+
			"x == 1 + cos(arange(n)) / 2\nlet bound = flatten(e)", n, head, c.e)
		instance := must(load(t, text).Build(t.Context()))(t)
		if nonzeros := len(must(instance.Problem().Program())(t).A.Values); nonzeros > c.each*n {
			t.Errorf("%s has %d nonzeros", c.e, nonzeros)
		}
		solution := must(instance.Problem().Solve(t.Context()))(t)
		if solution.Status != solver.Optimal {
			t.Fatalf("%s is %v", c.e, solution.Status)
		}
		got, want := solution.Value(must(instance.Expr("t"))(t)), solution.Value(must(instance.Expr("bound"))(t))
		if miss := floats.Distance(got, want, math.Inf(1)) / floats.Norm(want, math.Inf(1)); !(miss < 1e-5) {
			t.Errorf("%s is off by %v", c.e, miss)
		}
	}
}

// The lanes of a loop hold a vector for each member only while that is short.
func TestLoopsOverRowsAreBatchedWhileShort(t *testing.T) {
	allocations := func(body string, members, length int) float64 {
		m := load(t, fmt.Sprintf("let n = %d\nlet c = cos(arange(n))\nlet C = outer([1, 2], c)\nvar x[%d]\nvar X[%[2]d, 2]\nvar Y[2000]\n"+
			"%s for k in range(%[2]d)", length, members, body))
		return testing.AllocsPerRun(1, func() { must(m.Build(t.Context()))(t) })
	}
	for _, body := range []string{"x[k] >= sum(k * c)", "x[k] >= max(X[k, :] @ C)", "x[k] >= max(Y[k:k + n])"} {
		batched := func(members, length int) bool { return allocations(body, members, length) < 5*float64(members) }
		equal(t, []bool{batched(1024, 256), batched(1024, 257), batched(1023, 256)}, []bool{true, false, false})
	}
	const scalars = "x[k] >= X[k, 0] + k * X[k, 1]"
	if eight, seven := allocations(scalars, 8, 1), allocations(scalars, 7, 1); eight >= seven {
		t.Errorf("a batch of 8 takes %v allocations, and 7 members take %v", eight, seven)
	}
}
