package cones

import (
	"math"
	"testing"

	"github.com/cvxgo/cvxgo/cone"
)

// A complementary pair stays as it is, the pair inside is beside it, and a light cone is reported.
func TestComplementKeepsAComplementaryPair(t *testing.T) {
	for _, c := range []struct {
		cone.Cone
		s, z [3]float64
	}{
		{cone.Cone{Kind: cone.SecondOrder, Dim: 3}, [3]float64{1, 0.6, 0.8}, [3]float64{1, -0.6, -0.8}},
		{cone.Cone{Kind: cone.RotatedSecondOrder, Dim: 3}, [3]float64{1, 0.5, 1}, [3]float64{0.5, 1, -1}},
		{cone.Cone{Kind: cone.Exponential, Dim: 3}, [3]float64{0, 1, 1}, [3]float64{-1, -1, 1}},
		{cone.Cone{Kind: cone.Power, Dim: 3, Alpha: 0.25}, [3]float64{1, 1, -1}, [3]float64{0.25, 0.75, 1}},
	} {
		for weight, want := range map[float64]Outcome{1: Smooth, 10 * kinkMargin: Smooth, kinkMargin / 10: NearKink} {
			s, z, inside := c.s, c.z, Pair{make([]float64, 3), make([]float64, 3)}
			combine(z[:], weight, z[:], 0, z[:])
			if got := NewProduct(Split([]cone.Cone{c.Cone}, nil), nil).Complement(Pair{s[:], z[:]}, inside); got != want {
				t.Errorf("%v of weight %g: outcome %d, want %d", c.Kind, weight, got, want)
			}
			for i := range s {
				if math.Abs(s[i]-c.s[i])+math.Abs(z[i]-weight*c.z[i]) > 1e-14 || math.Abs(inside.S[i]-s[i])+math.Abs(inside.Z[i]-z[i]) > 1e-6 {
					t.Errorf("%v of weight %g: got %v and %v, and inside %v", c.Kind, weight, s, z, inside)
				}
			}
		}
	}
}
