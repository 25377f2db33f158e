package model_test

import (
	"strings"
	"testing"
)

func TestRunawayWithoutARayIsNamed(t *testing.T) {
	instance := must(load(t, "var capped\nvar free\nmaximize power_mean([capped, free], -0.01)\ncapped <= 1").Build(t.Context()))(t)
	note := must(instance.Problem().Solve(t.Context()))(t).Note
	if !strings.Contains(note, "growth of free;") {
		t.Errorf("got the note %q", note)
	}
}

func TestConflictSpeaksInLabels(t *testing.T) {
	instance := must(load(t, `
set foods = ["oats", "milk"]
set needs = ["kcal", "protein"]
param A[needs, foods] = [[1, 1], [9, 9]]
var x[foods, 3]
need: A @ sum(x, axis=1) >= 7
cap: x[f, day] <= 1 for f in foods for day in range(3)
`).Build(t.Context()))(t)
	text := must(instance.Problem().Solve(t.Context()))(t).Conflict.String()
	if want := `need["kcal"], cap["oats", 0..2; "milk", 0..2]`; !strings.Contains(text, want) {
		t.Errorf("got %q, want it to hold %s", text, want)
	}
}
