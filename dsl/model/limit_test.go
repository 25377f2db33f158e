package model_test

import (
	"testing"
	"testing/fstest"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/dsl/model"
)

// Variables take no memory until they are compiled, so huge ones are cheap to build.
func TestEachModelHasItsOwnLimitOnEntries(t *testing.T) {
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
