package examples_test

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// C is the projection on the cone of the estimate less the duals of its diagonal.
func nearestCorrelation(s solved) {
	shifted := mat.NewSymDense(4, s.get("estimate - diag(dual(unit))"))
	var eigen mat.EigenSym
	var vectors mat.Dense
	eigen.Factorize(shifted, true)
	eigen.VectorsTo(&vectors)
	projection := mat.NewDense(4, 4, nil)
	for k, value := range eigen.Values(nil) {
		projection.RankOne(projection, max(value, 0), vectors.ColView(k), vectors.ColView(k))
	}
	s.is("C", projection.RawMatrix().Data...)
	s.is("diag(C)", 1, 1, 1, 1)
}

// P is feasible, and the duals are feasible and give the same value.
func robustStability(s solved) {
	s.is("max(lambda_max(a.T @ P + P @ a) for a in A)", -1)
	s.is("minimum(0, min(lambda_min(Z) for Z in dual(decay)))", 0)
	s.is("sum(A[k] @ dual(decay)[k] + dual(decay)[k] @ A[k].T for k in range(2))", -1, 0, 0, -1)
	s.near("the dual's value", s.get("sum(trace(Z) for Z in dual(decay))"), s.Objective)
}

// A parabola is best measured at both ends and in the middle, equally often.
func experimentDesign(s solved) {
	s.is("3 * share", 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1)
}

func maxCut(s solved) {
	s.near("bound", []float64{s.Objective}, 3.5*(1+math.Cos(math.Pi/7)))
}
