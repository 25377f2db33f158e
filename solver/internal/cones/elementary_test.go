package cones

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestElementaryFunctionsAgreeWithPackageMath(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	arguments := []float64{0, 1, -1, 0.5, 2, 699.9, -699.9, 710, -750, 0x1p-1030, 0x1p1020, 0x1p-8, 1 - 0x1p-9, math.Inf(1), math.Inf(-1), math.NaN()}
	for range 20_000 {
		v := r.NormFloat64() * math.Exp2(float64(r.IntN(50)-40))
		arguments = append(arguments, v, 1+v, math.Exp(v))
	}
	for _, f := range []struct {
		name      string
		got, want func(float64) float64
		// An error of floor is allowed, as the argument's own rounding leaves that.
		share, floor float64
	}{
		{"log", log, math.Log, 5e-16, 3e-16}, {"log1p", log1p, math.Log1p, 1e-13, 0},
		{"exp", exp, math.Exp, 1e-15, 0}, {"expm1", expm1, math.Expm1, 1e-13, 0},
	} {
		for _, x := range arguments {
			got, want := f.got(x), f.want(x)
			if got != want && !(math.Abs(got-want) <= f.share*math.Abs(want)+f.floor) && (!math.IsNaN(got) || !math.IsNaN(want)) {
				t.Fatalf("%s(%v) = %v, want %v", f.name, x, got, want)
			}
		}
	}
}
