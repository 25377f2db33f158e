package cones

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/svec"
	"github.com/cvxgo/cvxgo/solver/internal/dense"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

const testOrder = 24

var matrixKind = cone.Cone{Kind: cone.Semidefinite, Dim: svec.Len(testOrder)}

func leastEigenvalue(v []float64) float64 {
	entries := make([]float64, testOrder*testOrder)
	svec.Unpack(entries, v, testOrder)
	var eigen mat.EigenSym
	eigen.Factorize(mat.NewSymDense(testOrder, entries), false)
	return eigen.Values(nil)[0]
}

// updatedMatrix returns a batch of one cone, updated at a random interior point.
func updatedMatrix(t *testing.T, r *rand.Rand) (*Part, Pair) {
	t.Helper()
	part, p := &Split([]cone.Cone{matrixKind}, nil)[0], randomPair(r, matrixKind.Dim)
	part.Center(p)
	if p = along(p, randomPair(r, matrixKind.Dim), 1.5); !part.Update(p, Writer{}) {
		t.Fatal("the point is not seen as interior")
	}
	return part, p
}

func TestMatrixScalingMapsZToS(t *testing.T) {
	part, p := updatedMatrix(t, rand.New(rand.NewPCG(1, 2)))
	c, image := part.Implicit()[0], make([]float64, matrixKind.Dim)
	for _, isPrecise := range []bool{false, true} {
		c.SetPrecise(isPrecise)
		c.Scale(image, p.Z)
		wantNear(t, "H·z", image, p.S)
	}
	c.Invert()
	part.Update(p, Writer{})
	c.Scale(image, p.S)
	wantNear(t, "H⁻¹·s", image, p.Z)
}

func TestGramOfEachKindOfSparsity(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 3))
	part, _ := updatedMatrix(t, r)
	e, c := sparse.Matrix{Rows: matrixKind.Dim, Start: []int32{0}}, part.Implicit()[0]
	var columns [][]float64
	for _, has := range []func(i, j int) bool{
		func(_, _ int) bool { return true },
		func(_, _ int) bool { return r.IntN(8) == 0 },
		func(i, j int) bool { return i == 5 || j == 5 },
		func(i, j int) bool { return i == j },
		func(i, j int) bool { return i < 3 && j < 3 },
		func(i, j int) bool { return i == 7 && j == 2 },
		func(i, j int) bool { return i == 4 && j == 4 },
	} {
		column := make([]float64, e.Rows)
		for k := range column {
			if has(svec.Entry(testOrder, k)) {
				column[k] = r.NormFloat64()
				e.Index, e.Values = append(e.Index, int32(k)), append(e.Values, column[k])
			}
		}
		e.Start, columns = append(e.Start, int32(len(e.Index))), append(columns, column)
	}
	formed, image := 0, make([]float64, e.Rows)
	c.Gram(&e).Form(new(dense.Team), func(j int, got []float64, _ float64) {
		c.Scale(image, columns[j])
		var want []float64
		for _, other := range columns[j:] {
			want = append(want, dot(other, image))
		}
		wantNear(t, "a column", got, want)
		formed++
	})
	if formed != len(columns) {
		t.Errorf("%d columns were formed", formed)
	}
}

func TestMatrixStepsEndAtTheBoundaryAndAreConfirmedInside(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 4))
	for range 20 {
		part, p := updatedMatrix(t, r)
		step := randomPair(r, matrixKind.Dim)
		least := func(alpha float64) float64 {
			moved := along(p, step, alpha)
			for _, v := range [...][]float64{moved.S, moved.Z} {
				if Contains(matrixKind, v, 0) != (leastEigenvalue(v) > 0) {
					t.Errorf("wrong about a matrix whose least eigenvalue is %g", leastEigenvalue(v))
				}
			}
			return min(leastEigenvalue(moved.S), leastEigenvalue(moved.Z))
		}
		alpha := part.MaxStep(p, step, 100)
		if least(0.98*alpha) < 0 || least(1.001*alpha) > 0 {
			t.Errorf("the step is %g", alpha)
		}
		product := NewProduct([]Part{*part}, nil)
		if kept, cut := product.ConfirmStep(p, step, 0.9*alpha), product.ConfirmStep(p, step, 2*alpha); kept != 0.9*alpha || cut < alpha/2 || least(cut) < 0 {
			t.Errorf("beside %g the steps are %g and %g", alpha, kept, cut)
		}
	}
}

func TestMatrixUnitsAreACongruence(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 5))
	part, _ := updatedMatrix(t, r)
	p := randomPair(r, matrixKind.Dim)
	given, weights := p.S, p.Z
	for k, w := range weights {
		weights[k] = math.Abs(w)
	}
	fitted := append([]float64(nil), given...)
	part.RectifyScaling(fitted, RowWeights{Weights: weights})
	gradient := make([]float64, testOrder)
	for k, l := range fitted {
		i, j := svec.Entry(testOrder, k)
		wantNear(t, "a factor", []float64{2 * l}, []float64{fitted[svec.Index(testOrder, i, i)] + fitted[svec.Index(testOrder, j, j)]})
		gradient[i] += weights[k] * (l - given[k])
		gradient[j] += weights[k] * (l - given[k])
	}
	wantNear(t, "the gradient of the misfit", gradient, make([]float64, testOrder))
}
