package model_test

import (
	"github.com/cvxgo/cvxgo/dsl/model"
	"testing"
)

func BenchmarkTmp(b *testing.B) {
	m := load(b, chains["one_by_1"])
	b.ReportAllocs()
	for b.Loop() {
		in, _ := m.Build(b.Context(), model.Bind("n", 100000))
		in.Problem().Program()
	}
}
