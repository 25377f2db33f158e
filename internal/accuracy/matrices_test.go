package accuracy

import (
	"slices"
	"testing"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/blocked"
)

func TestAnEntryOfAMatrixIsJudgedByItsOwnRowAndColumn(t *testing.T) {
	// The diagonal is 1e12, 1, 1, and x has the entries below it.
	a, _ := cone.NewMatrix(6, 3, []cone.Entry{{Row: 1, Col: 0, Value: -1}, {Row: 2, Col: 1, Value: -1}, {Row: 4, Col: 2, Value: -1}})
	p := &cone.Program{Q: make([]float64, 3), A: a, B: []float64{1e12, 0, 0, 1, 0, 1}, Cones: []cone.Cone{{Kind: cone.Semidefinite, Dim: 6}}}
	if got, _ := Cleaned(blocked.Of(p), []float64{0.5, 1e5, 0.5}, make([]float64, 6), loosest); !slices.Equal(got, []float64{0, 1e5, 0.5}) {
		t.Errorf("got %v", got)
	}
}
