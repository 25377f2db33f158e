package model_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/dsl/model"
)

// oddValues has a value of every kind and of every awkward shape.
const oddValues = `
set s = ["a", "b"]
set none = []
param p[s] = [1, 2]
param P[s, s] = [[2, 1], [1, 2]]
param C[2, s, 2] = 1
var x[s]
var X[s, 2]
var z nonneg
var E[none, 2]
def f(v) = v
cap: x <= 1
rows: x[:k] >= -1 for k in range(3)
`

type gibberish struct {
	*rand.Rand
	functions []model.Function
}

func (g gibberish) pick(options ...string) string { return options[g.IntN(len(options))] }

func (g gibberish) expr(depth int) string {
	if depth == 0 || g.IntN(5) == 0 {
		return g.pick("s", "none", "p", "p", "P", "P", "C", "x", "x", "X", "X", "z", "E", "0", "1", "2", "-1", "0.5", "inf", "(0/0)",
			"1e30", "'a'", "true", "[]", "[[]]", "[0, 1]", "[1, [2]]", "[true, false]", "zeros(0, 0)", "dual(cap)", "dual(rows)", "k", "k")
	}
	next := func() string { return g.expr(depth - 1) }
	switch g.IntN(12) {
	case 0, 1:
		return "(" + next() + g.pick("+", "-", "*", "/", "//", "@", "@", "^", "<=", "==", " in ", " and ") + next() + ")"
	case 2:
		return "(" + next() + ")[" + g.pick(next(), next()+":", ":, "+next(), next()+", "+next(), "::"+next()) + "]"
	case 3:
		return g.pick("["+next()+", "+next()+"]", "(-"+next()+")", "("+next()+").T", "(not "+next()+")", "f("+next()+")")
	case 4:
		return g.pick("sum(", "max(", "(", "hstack(") + next() + g.pick(" for k in ", " for k in ", " for k, j in ") + g.pick("range(9)", next()) + ")"
	case 5:
		return "(" + next() + " if " + next() + " else " + next() + ")"
	}
	args := []string{next(), next(), next()}[:g.IntN(5)/2+1]
	if g.IntN(4) == 0 {
		args = append(args, g.pick("axis=0", "axis=-1", "axis=1, keepdims=true", "axis="+next()))
	}
	return g.functions[g.IntN(len(g.functions))].Name + "(" + strings.Join(args, ", ") + ")"
}

// TestGibberish holds that no combination of values and functions panics, or
// fails without saying why and where.
func TestGibberish(t *testing.T) {
	g := gibberish{rand.New(rand.NewPCG(3, 4)), model.Functions()}
	options := inMemory(oddValues + "let k = 1")
	instance := must(must(model.Load(t.Context(), []string{"m.cvx"}, options))(t).Build(t.Context()))(t)
	result := must(instance.Solve(t.Context()))(t)
	const tries = 3000
	accepted := 0
	check := func(text string, run func() error) {
		defer func() {
			if problem := recover(); problem != nil {
				t.Errorf("%s panics: %v", text, problem)
			}
		}()
		err := run()
		if err == nil {
			accepted++
		}
		list, _ := errors.AsType[model.Errors](err)
		if err != nil && (len(list) == 0 || list[0].Line == 0 || strings.Contains(err.Error(), "%!")) {
			t.Errorf("%s gives %v", text, err)
		}
	}
	for i := range tries {
		text := g.expr(1 + i%3)
		check(text, func() error {
			v, err := result.Eval(text)
			for axis, labels := range v.Labels {
				if labels != nil && len(labels) != v.Shape[axis] {
					return fmt.Errorf("labels %v for the shape %v", v.Labels, v.Shape)
				}
			}
			return err
		})
		if i%10 == 0 {
			statement := fmt.Sprintf(g.pick("%s", "c: %s <= X for k in range(9)", "c: %s >= 0 for k in range(9)", "minimize %s", "output o = %s", "assert %s",
				"param q[s, :] = %s\nx <= q", "set t = %s\nvar y[t]", "perspective(%s, z)"), text)
			check(statement, func() error {
				_, err := solve(t.Context(), []string{"m.cvx"}, inMemory(oddValues+"let k = 1\n"+statement))
				return err
			})
		}
	}
	if accepted < tries/5 {
		t.Errorf("only %d of %d made sense, which tests too little", accepted, tries)
	}
}
