package merton

import (
	"math"
	"testing"
)

func TestLevelInvertsUtility(t *testing.T) {
	power := func(rho float64) func(float64) float64 {
		return func(z float64) float64 { return 40 * math.Pow(z, rho) / rho }
	}
	for name, c := range map[string]struct {
		utility   func(float64) float64
		tolerance float64
	}{
		"very cautious": {power(-20), 1e-10},
		"nearly log":    {power(1e-4), 1e-8},
		"bold":          {power(0.9), 1e-10},
		"linear":        {power(1), 1e-10},
		"log":           {math.Log, 1e-10},
		"subsistence":   {func(z float64) float64 { return math.Log(z - 5000) }, 1e-4},
		"exponential":   {func(z float64) float64 { return -math.Exp(-z / 20_000) }, 1e-4},
	} {
		curve := newSteady(c.utility, 30_000, wideSpan)
		for _, z := range []float64{12_345, 30_000, 41_000} {
			level, slope := curve.Level(c.utility(z))
			wantSlope := 2 / (c.utility(z+1) - c.utility(z-1))
			if !(math.Abs(level/z-1) <= c.tolerance && math.Abs(slope/wantSlope-1) <= max(1e-5, 50*c.tolerance)) {
				t.Errorf("%s at %v: level %v, slope %v, want slope %v", name, z, level, slope, wantSlope)
			}
		}
	}
}

func TestLevelAtTheEdges(t *testing.T) {
	if level, _ := newSteady(func(z float64) float64 { return -1 / z }, 1, wideSpan).Level(math.Inf(-1)); level != 0 {
		t.Errorf("a utility of -Inf is worth %v", level)
	}
	if level, _ := newSteady(math.Sqrt, 1, wideSpan).Level(0); level > 1e-20 {
		t.Errorf("the utility of nothing is worth %v", level)
	}
	if level, _ := newSteady(func(float64) float64 { return 1 }, 1, wideSpan).Level(1); !math.IsNaN(level) {
		t.Errorf("a flat utility is worth %v", level)
	}
}
