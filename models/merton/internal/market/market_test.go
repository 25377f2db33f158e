package market

import (
	"math"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

func TestLognormalHasItsMoments(t *testing.T) {
	for name, covariance := range map[string][]float64{
		"regular":  {0, 0, 0, 0, 0.02, -0.01, 0, -0.01, 0.09},
		"singular": {0, 0, 0, 0, 0.04, 0.06, 0, 0.06, 0.09},
	} {
		const draws = 200_000
		mean, want := []float64{1.02, 1.05, 1.3}, mat.NewSymDense(3, covariance)
		d, err := NewLognormal(mean, want)
		if err != nil {
			t.Fatal(err)
		}
		sample, random := mat.NewDense(draws, 3, nil), Random(1, 0)
		for i := range draws {
			sample.SetRow(i, d.Draw(random))
		}
		for j := range mean {
			if got := stat.Mean(mat.Col(nil, j, sample), nil); math.Abs(got-mean[j]) > 1e-9+4*math.Sqrt(want.At(j, j)/draws) {
				t.Errorf("%s: asset %d has the mean %v, want %v", name, j, got, mean[j])
			}
		}
		var got mat.SymDense
		if stat.CovarianceMatrix(&got, sample, nil); !mat.EqualApprox(&got, want, 1e-3) {
			t.Errorf("%s: covariance\n%v", name, mat.Formatted(&got))
		}
	}
}

func TestLognormalRefusesImpossibleMoments(t *testing.T) {
	if _, err := NewLognormal([]float64{1, 1}, mat.NewSymDense(2, []float64{4, -3, -3, 4})); err == nil {
		t.Error("positive returns cannot have a covariance below minus the product of their means")
	}
}

func TestReplayCompoundsAndWraps(t *testing.T) {
	history := History{Rows: [][]float64{{2}, {3}, {5}, {7}, {11}}, PerPeriod: 2}
	if got, want := history.Path(2, 2, nil), [][]float64{{35}, {22}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestBootstrapKeepsBlocksAndUsesAllRows(t *testing.T) {
	history, starts := History{Rows: [][]float64{{0}, {1}, {2}, {3}, {4}}, PerPeriod: 1, Block: 3}, map[float64]bool{}
	path := history.Path(0, 300, Random(1, 0))
	for k, row := range path {
		if k%3 == 0 {
			starts[row[0]] = true
		} else if row[0] != math.Mod(path[k-1][0]+1, 5) {
			t.Fatalf("row %v follows row %v inside a block", row, path[k-1])
		}
	}
	if len(starts) != 5 {
		t.Errorf("blocks start only at %v", starts)
	}
}
