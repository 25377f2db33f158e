package model_test

import (
	"errors"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/internal/phase/phasetest"
	"github.com/cvxgo/cvxgo/solver"
)

// Variables take no memory until they are compiled, so huge ones are cheap to build.
func TestEachModelHasItsOwnLimitOnEntries(t *testing.T) {
	defer solver.SetMemoryLimit(solver.SetMemoryLimit(1 << 40))
	build := func(text string, entries int) error {
		files := fstest.MapFS{"m.cvx": {Data: []byte(text)}}
		m := must(model.Load(t.Context(), []string{"m.cvx"}, model.Options{FS: files, MaxEntries: entries}))(t)
		_, err := m.Build(t.Context())
		return err
	}
	const huge = "var x[20_000, 1]\nvar y[1, 20_000]\nminimize sum(abs(2 * x + 1) + y)"
	equal(t, build(huge, 500e6), nil)
	mentions(t, build(huge, 0), "limit")
	mentions(t, dsl.NewVariable("x", 20_000, 1).Add(dsl.NewVariable("y", 1, 20_000)).Err(), "limit")

	for _, square := range []string{"outer(ones(20), x)", "kron(ones(20), x)", "diag(x)", "outer(ones(20), ones(20))", "reshape(x, 20, 1) @ ones(1, 20)"} {
		text := "var x[20]\nminimize sum(" + square + ")"
		equal(t, build(text, 400), nil)
		mentions(t, build(text, 399), "limit")
	}
}

func TestLackOfMemoryIsAnErrorWithItsPlace(t *testing.T) {
	for _, c := range []struct{ text, data, place string }{
		{"var x[100_000_000]\nminimize sum(x)", "", "m.cvx:1"},
		{"var x\nminimize x\nx >= sum(ones(5e7))", "", "m.cvx:3"},
		{"var x[5e6]\nminimize x[0]\nx[k] >= k for k in range(5e6)", "", "m.cvx:3"},
		{"var x[400, 400]\nminimize x[0, 0]\n(1 - eye(400)) @ x >= 1", "", "m.cvx:3"},
		{"var x[400, 400]\nminimize x[0, 0]\nones(400, 400) @ x >= 1", "", "presolving"}, // Its blocks share their values, so it compiles.
		{"var x\nminimize x\nx >= read(\"d.csv\")", strings.Repeat("1,2,3,4\n", 2e6), "d.csv"},
		{strings.Repeat("1 <= 2 + 3\n", 2e5), "", "m.cvx"},
	} {
		files := fstest.MapFS{"m.cvx": {Data: []byte(c.text)}, "d.csv": {Data: []byte(c.data)}}
		former := solver.SetMemoryLimit(150 << 20)
		m, err := model.Load(t.Context(), []string{"m.cvx"}, model.Options{FS: files})
		var in *model.Instance
		if err == nil {
			in, err = m.Build(t.Context())
		}
		if err == nil {
			_, err = in.Solve(t.Context())
		}
		solver.SetMemoryLimit(former)
		if !errors.Is(err, solver.ErrOutOfMemory) || !strings.Contains(err.Error(), c.place) || !strings.Contains(err.Error(), "there is 150 MiB") {
			t.Errorf("%.40q: got %v", c.text, err)
		}
	}
}

func TestCompilingStopsWithItsContext(t *testing.T) {
	files := fstest.MapFS{"m.cvx": {Data: []byte("var x[200, 200]\nminimize x[0, 0]\nones(200, 200) @ x >= 1\noutput o = x[0, 0]")}}
	in := must(must(model.Load(t.Context(), []string{"m.cvx"}, model.Options{FS: files}))(t).Build(t.Context()))(t)
	r := must(in.Solve(phasetest.After(1)))(t)
	if r.Status != solver.Interrupted || r.Stats.SolveTime != 0 || len(r.Variables)+len(r.Outputs) > 0 {
		t.Errorf("got %v with %+v", r.Status, r.Stats)
	}
}
