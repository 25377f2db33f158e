package model_test

import (
	"strings"
	"testing"
)

func TestRunawayWithoutARayIsNamed(t *testing.T) {
	instance := must(load(t, "var capped\nvar free\nmaximize geo_mean([capped, free])\ncapped <= 1").Build(t.Context()))(t)
	note := must(instance.Problem().Solve(t.Context()))(t).Note
	if !strings.Contains(note, "growth of free;") {
		t.Errorf("got the note %q", note)
	}
}
