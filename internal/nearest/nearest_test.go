package nearest

import "testing"

func TestMatch(t *testing.T) {
	known := []string{"budget", "gamma", "Sigma", "sum_squares", "x"}
	for typed, want := range map[string]string{
		"budgte": "budget", "gama": "gamma", "sigma": "Sigma", "sum_square": "sum_squares",
		"X": "x", "y": "", "horizon": "", "": "",
	} {
		if got, ok := Match(typed, known); got != want || ok != (want != "") {
			t.Errorf("Match(%q) = %q, %v; want %q", typed, got, ok, want)
		}
	}
}
