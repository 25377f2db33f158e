package report

import (
	"math"
	"slices"
	"sync"

	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// small is the size, beside an array's largest entry, below which an entry may be printed as 0.
const small = 1e-9

// withZeros returns the result with 0 for each small entry of which a nearby result does not keep even the first digit.
func (r *Result) withZeros() *Result {
	shown := *r
	shown.Ray = seq.Map(r.Ray, func(a model.Named) model.Named {
		a.Value = zeroed(a.Value, func(int) float64 { return 0 }) // a direction has no units to judge by
		return a
	})
	if r.Nearby == nil {
		return &shown
	}
	nearby := sync.OnceValue(r.Nearby)
	section := func(of func(*Result) []model.Named) []model.Named {
		arrays := unpacked(of(r))
		others := sync.OnceValue(func() []model.Named { return unpacked(of(nearby())) })
		for k, a := range arrays {
			arrays[k].Value = zeroed(a.Value, func(i int) float64 {
				if len(others()) != len(arrays) || len(others()[k].Numbers) != len(a.Numbers) {
					return a.Numbers[i]
				}
				return others()[k].Numbers[i]
			})
		}
		return arrays
	}
	shown.Variables = section(func(r *Result) []model.Named { return r.Variables })
	shown.Outputs = section(func(r *Result) []model.Named { return r.Outputs })
	shown.Duals = section(func(r *Result) []model.Named { return r.Duals })
	return &shown
}

func zeroed(a model.Value, nearby func(entry int) float64) model.Value {
	bound := small * num.LargestFinite(a.Numbers)
	a.Numbers = slices.Clone(a.Numbers)
	for i, v := range a.Numbers {
		if v != 0 && math.Abs(v) < bound && math.Abs(nearby(i)-v) >= math.Abs(v)/2 {
			a.Numbers[i] = 0
		}
	}
	return a
}
