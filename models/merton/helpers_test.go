package merton_test

import (
	"fmt"
	"math"
	"testing"
	"testing/fstest"

	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/models"
	"github.com/cvxgo/cvxgo/solver"
)

// source returns a model that includes the layers, followed by its own lines.
func source(own string, layers ...string) string {
	text := "include \"merton/base.cvx\"\n"
	for _, layer := range layers {
		text += fmt.Sprintf("include \"merton/%s.cvx\"\n", layer)
	}
	return text + own + "\n"
}

func tryBuild(t testing.TB, text string, inputs ...model.Input) (*model.Instance, error) {
	t.Helper()
	files := fstest.MapFS{"plan.cvx": {Data: []byte(text)}}
	m, err := model.Load(t.Context(), []string{"plan.cvx"}, model.Options{FS: files, Builtin: models.FS})
	if m == nil {
		t.Fatal(err)
	}
	return m.Build(t.Context(), inputs...)
}

func build(t testing.TB, text string, inputs ...model.Input) *model.Instance {
	t.Helper()
	instance, err := tryBuild(t, text, inputs...)
	if err != nil {
		t.Fatalf("%v\nin\n%s", err, text)
	}
	return instance
}

// solved is a model at its optimum.
type solved struct {
	*model.Result
	t        testing.TB
	instance *model.Instance
}

func solve(t testing.TB, text string, inputs ...model.Input) solved {
	t.Helper()
	instance := build(t, text, inputs...)
	result, err := instance.Solve(t.Context())
	if err != nil {
		t.Fatalf("%v\nin\n%s", err, text)
	}
	if result.Status != solver.Optimal {
		t.Fatalf("the status is %v (%s) for\n%s", result.Status, result.Note, text)
	}
	return solved{result, t, instance}
}

func (s solved) all(expression string) []float64 {
	s.t.Helper()
	value, err := s.Eval(expression)
	if err != nil {
		s.t.Fatal(err)
	}
	return value.Numbers
}

func (s solved) one(expression string) float64 { return s.all(expression)[0] }

// near holds each entry to a share of its own size, or of the floor if that is larger.
func near(t testing.TB, what string, got, want []float64, tolerance, floor float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s has %d entries, want %d", what, len(got), len(want))
	}
	worst, at := 0.0, 0
	for i := range want {
		if miss := math.Abs(got[i]-want[i]) / max(math.Abs(want[i]), floor); !(miss <= worst) {
			worst, at = miss, i
		}
	}
	if !(worst <= tolerance) {
		t.Errorf("%s[%d] is %.10g, want %.10g: off by %.1e", what, at, got[at], want[at], worst)
	}
}

// subset returns the names whose bits are set.
func subset(names []string, bits uint) []string {
	var chosen []string
	for i, name := range names {
		if bits>>i&1 == 1 {
			chosen = append(chosen, name)
		}
	}
	return chosen
}
