package solver

import "testing"

func TestOnlyAMovingObjectiveSuggestsDivergence(t *testing.T) {
	for _, c := range []struct {
		objectives []float64
		want       bool
	}{
		{[]float64{1, 1e4}, false}, {[]float64{1, 1e4, 1e8}, true}, {[]float64{-1, -100, -102}, true},
		{[]float64{-1, -100, -100.5}, false}, {[]float64{1, 100, 100.5, 300}, true},
	} {
		var s rescalingState
		for _, objective := range c.objectives {
			s = s.next(objective)
		}
		if s.suggestsDivergence() != c.want {
			t.Errorf("after rescalings at the objectives %v, want %t", c.objectives, c.want)
		}
	}
}
