package random

import (
	"math"
	"testing"
)

// The values are those of numpy.random.RandomState(seed).
func TestFirstValuesAreThoseOfNumPy(t *testing.T) {
	for seed, want := range map[uint32][2][3]float64{
		0:              {{0.5488135039273248, 0.7151893663724195, 0.6027633760716439}, {1.764052345967664, 0.4001572083672233, 0.9787379841057392}},
		42:             {{0.3745401188473625, 0.9507143064099162, 0.7319939418114051}, {0.4967141530112327, -0.13826430117118466, 0.6476885381006925}},
		math.MaxUint32: {{0.0976320289940138, 0.9123828453026218, 0.78903530185164}, {0.6484086742306527, 0.6693235306338161, -1.0805437227474493}},
	} {
		uniform, normal := New(seed), New(seed)
		for i := range 3 {
			if u, z := uniform.Uniform(0, 1), normal.Normal(0, 1); u != want[0][i] || math.Abs(z/want[1][i]-1) > 1e-15 {
				t.Errorf("draw %d of seed %d is %v or %v, want %v or %v", i, seed, u, z, want[0][i], want[1][i])
			}
		}
	}
}

// The sums come from a program in Python that follows docs/language.md. They must never change.
func TestEveryBitIsPinned(t *testing.T) {
	uniform, normal := New(7), New(7)
	var sums [2]uint64
	for range 100_000 {
		sums[0] = 31*sums[0] + math.Float64bits(uniform.Uniform(0.1, 0.8))
		sums[1] = 31*sums[1] + math.Float64bits(normal.Normal(0.1, 0.7))
	}
	if want := [2]uint64{0xcda4b72da58ee9fa, 0xfc944124646fd5a9}; sums != want {
		t.Errorf("got %#x, want %#x", sums, want)
	}
}
