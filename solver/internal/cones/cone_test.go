package cones

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/solver/internal/ldl"
)

var solidCones = []cone.Cone{
	{Kind: cone.Nonnegative, Dim: 4},
	{Kind: cone.SecondOrder, Dim: 2},
	{Kind: cone.SecondOrder, Dim: 3},
	{Kind: cone.SecondOrder, Dim: 5},
	{Kind: cone.RotatedSecondOrder, Dim: 2},
	{Kind: cone.RotatedSecondOrder, Dim: 9},
	{Kind: cone.SecondOrder, Dim: 40},
	{Kind: cone.RotatedSecondOrder, Dim: 3},
	{Kind: cone.RotatedSecondOrder, Dim: 40},
	{Kind: cone.Exponential, Dim: 3},
	{Kind: cone.Power, Dim: 3, Alpha: 0.3},
	{Kind: cone.Power, Dim: 3, Alpha: 0.95},
}

// isInside states each cone, and its dual, by the textbook's inequality.
func isInside(c cone.Cone, v []float64, dual bool) bool {
	switch a := c.Alpha; {
	case c.Kind == cone.SecondOrder:
		return v[0] > math.Sqrt(dot(v[1:], v[1:]))
	case c.Kind == cone.RotatedSecondOrder:
		return v[0] > 0 && 2*v[0]*v[1] > dot(v[2:], v[2:])
	case c.Kind == cone.Exponential && dual:
		return v[0] < 0 && -v[0]*math.Exp(v[1]/v[0]-1) < v[2]
	case c.Kind == cone.Exponential:
		return v[1] > 0 && v[1]*math.Exp(v[0]/v[1]) < v[2]
	case c.Kind == cone.Power && dual:
		return math.Pow(v[0]/a, a)*math.Pow(v[1]/(1-a), 1-a) > math.Abs(v[2])
	case c.Kind == cone.Power:
		return math.Pow(v[0], a)*math.Pow(v[1], 1-a) > math.Abs(v[2])
	}
	return min(v[0], v[1], v[2], v[3]) > 0
}

func isPairInside(c cone.Cone, p Pair) bool { return isInside(c, p.S, false) && isInside(c, p.Z, true) }

func randomPair(r *rand.Rand, n int) Pair {
	p := Pair{make([]float64, n), make([]float64, n)}
	for i := range n {
		p.S[i], p.Z[i] = r.NormFloat64()/math.Sqrt(float64(n)), r.NormFloat64()/math.Sqrt(float64(n))
	}
	return p
}

func along(p, step Pair, alpha float64) Pair {
	moved := Pair{make([]float64, len(p.S)), make([]float64, len(p.S))}
	for i := range p.S {
		moved.S[i], moved.Z[i] = p.S[i]+alpha*step.S[i], p.Z[i]+alpha*step.Z[i]
	}
	return moved
}

// subject is a batch of one cone, whose matrix entries go nowhere.
type subject struct {
	cone.Cone
	Batch
	center Pair
	writer Writer
	random *rand.Rand
}

func eachCone(t *testing.T, test func(*testing.T, *subject)) {
	t.Helper()
	for _, c := range solidCones {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			s := &subject{Cone: c, Batch: Split([]cone.Cone{c}, nil)[0].Batch, random: rand.New(rand.NewPCG(1, 2))}
			layout := Layout{Pivots: make([]ldl.Pivot, c.Dim)}
			s.Declare(&layout)
			s.writer = Writer{Values: make([]float64, 1), Diagonal: make([]int32, c.Dim), Declared: make([]int32, len(layout.Entries))}
			s.Rescale(slices.Repeat([]float64{1}, c.Dim))
			s.center = randomPair(s.random, c.Dim)
			s.Center(s.center)
			test(t, s)
		})
	}
}

// updateInside updates the batch at a random interior point, and returns that.
func (s *subject) updateInside(t *testing.T) Pair {
	t.Helper()
	for {
		if p := along(s.center, randomPair(s.random, s.Dim), 0.7); isPairInside(s.Cone, p) {
			if !s.Update(p, s.writer) {
				t.Fatalf("%v is not seen as interior", p)
			}
			return p
		}
	}
}

func wantNear(t *testing.T, what string, got, want []float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= 1e-8*(1+math.Abs(want[i]))) {
			t.Fatalf("%s is %v, want %v", what, got, want)
		}
	}
}

func TestTheCenterAimsAtItself(t *testing.T) {
	eachCone(t, func(t *testing.T, s *subject) {
		if !isPairInside(s.Cone, s.center) || !s.Update(s.center, s.writer) {
			t.Fatalf("%v is not interior", s.center)
		}
		wantNear(t, "sᵀz", []float64{dot(s.center.S, s.center.Z)}, []float64{float64(s.Degree())})
		d := make([]float64, s.Dim)
		s.Target(d, s.center, randomPair(s.random, s.Dim), Centering{Mu: 1})
		wantNear(t, "the target", d, make([]float64, s.Dim))
	})
}

func TestScalingIsDefiniteAndMapsZToS(t *testing.T) {
	eachCone(t, func(t *testing.T, s *subject) {
		for range 100 {
			p, v, image := s.updateInside(t), randomPair(s.random, s.Dim), randomPair(s.random, s.Dim)
			s.Apply(image.Z, p.Z)
			wantNear(t, "H·z", image.Z, p.S)
			s.Apply(image.S, v.S)
			s.Apply(image.Z, v.Z)
			wantNear(t, "uᵀHv", []float64{dot(v.S, image.Z)}, []float64{dot(v.Z, image.S)})
			if !(dot(v.S, image.S) > 0) {
				t.Fatalf("H is not definite at %v", p)
			}
		}
	})
}

func TestMaxStepEndsAtTheBoundary(t *testing.T) {
	const limit = 1.5
	eachCone(t, func(t *testing.T, s *subject) {
		for range 100 {
			p, step := s.updateInside(t), randomPair(s.random, s.Dim)
			alpha := s.MaxStep(p, step, limit)
			if !isPairInside(s.Cone, along(p, step, alpha*(1-1e-9))) || alpha < limit && isPairInside(s.Cone, along(p, step, 1.02*alpha)) {
				t.Fatalf("from %v along %v the step is %g", p, step, alpha)
			}
		}
	})
}

func TestContainsAgreesWithTheInequalities(t *testing.T) {
	eachCone(t, func(t *testing.T, s *subject) {
		for range 300 {
			p := along(s.center, randomPair(s.random, s.Dim), 1.2)
			if Contains(s.Cone, p.S, 0) != isInside(s.Cone, p.S, false) || DualContains(s.Cone, p.Z, 0) != isInside(s.Cone, p.Z, true) {
				t.Fatalf("wrong about %v", p)
			}
		}
	})
}
