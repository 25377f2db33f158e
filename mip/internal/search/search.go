// Package search is branch and bound on the linear relaxation of package outer, in one tree over
// a warm simplex method (Achterberg, Constraint Integer Programming, 2007). The LP only gives bounds
// and proposes points. An [Oracle] decides whether a point is feasible, and what it is worth.
//
// All effort is budgeted in counts of operations, so no decision rests on the clock.
package search

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"math"

	"github.com/cvxgo/cvxgo/mip/internal/outer"
	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

var inf = math.Inf(1)

// Oracle solves the cone program itself. Its arguments and answers are in the model's terms.
type Oracle interface {
	// Fix solves it with the integer columns fixed at x, rounded.
	Fix(x []float64) Answer
	// Relax solves it with the integer columns continuous between bounds.
	Relax(lower, upper []float64) Answer
}

// Answer is the outcome of a conic solve.
type Answer struct {
	// Bound is the optimum. It is +Inf if there is no point, and −Inf if the solve failed.
	Bound       float64
	IsUnbounded bool
	// Point is what Fix found.
	Point Point
	// X is what Relax found, or nil. It has only the program's columns.
	X []float64
	// Cuts let the LP repeat the bound.
	Cuts []simplex.Row
	// Work is the effort, in about the units of the simplex method's.
	Work int64
}

// Point is a verified point, or has a Value of +Inf.
type Point struct {
	Value float64
	// Allowance is how far below Value a bound may be for the point to be optimal.
	Allowance float64
}

// Options direct a search.
type Options struct {
	// Root is the answer for the continuous relaxation, and Best is the best point so far.
	Root Answer
	Best Point
	// MaxNodes, unless 0, limits the nodes.
	MaxNodes int
	// IsPlain leaves out presolve and the cuts that rest on integrality, whose tolerances bad data can defeat.
	IsPlain bool
	// Observe returns false to end the search.
	Observe func(Progress) bool
}

// Progress is the state of a search.
type Progress struct {
	Nodes, Open, Pivots int
	Bound               float64
}

// Ending is why a search ended.
type Ending int

const (
	// Exhausted means that no node is left.
	Exhausted Ending = iota
	// Unbounded means that the oracle found a ray.
	Unbounded
	// NodeLimit is Options.MaxNodes, or the limit on fruitless branching of unbounded columns.
	NodeLimit
	// Canceled is by the context or the observer.
	Canceled
)

// Outcome is the result of a search. The best point is with the oracle.
type Outcome struct {
	Progress
	Ending Ending
	// IsUnresolved means that a node which may hold a better point was given up.
	IsUnresolved bool
}

// search is what the main tree shares with those of its restarts and neighbourhoods.
type search struct {
	ctx     context.Context
	model   *outer.Model
	oracle  Oracle
	options Options

	best   Point
	ending Ending
	// nodes leaves out those of neighbourhoods.
	nodes, pivots int
	lastCutID     int64
	conicWork     int64
	// fixed remembers the bounds that Fix gave, by a hash of the integers.
	fixed map[[sha256.Size]byte]float64
}

// mostRemembered bounds the answers that a search keeps.
const mostRemembered = 1 << 14

// Run searches the model.
func Run(ctx context.Context, model *outer.Model, oracle Oracle, options Options) Outcome {
	s := &search{ctx: ctx, model: model, oracle: oracle, options: options, best: options.Best, fixed: map[[sha256.Size]byte]float64{}}
	top := &level{Problem: &model.Problem, offset: model.Offset}
	found := s.solve(top, top.Problem, append(model.Seeds(), options.Root.Cuts...), scope{floor: options.Root.Bound})
	return Outcome{
		Progress:     Progress{Nodes: max(s.nodes, 1), Pivots: s.pivots, Bound: min(found.bound(), s.best.Value)},
		Ending:       s.ending,
		IsUnresolved: found.unresolved < s.threshold(),
	}
}

// threshold is the bound from which a node cannot improve the best point by more than its allowance.
func (s *search) threshold() float64 { return s.best.Value - s.best.Allowance }

// isOver reports whether the whole search must end.
func (s *search) isOver() bool {
	if s.ending == Exhausted && s.ctx.Err() != nil {
		s.ending = Canceled
	}
	return s.ending != Exhausted
}

// fix asks the oracle about a point of a level, unless it has before, and takes it if it is the best.
func (s *search) fix(at *level, x []float64) (answer Answer, isBetter bool) {
	full := at.postsolve(x)
	var text []byte
	for j, v := range full {
		if s.model.Integer[j] {
			text = binary.LittleEndian.AppendUint64(text, math.Float64bits(math.Round(v)+0))
		}
	}
	key := sha256.Sum256(text)
	if bound, ok := s.fixed[key]; ok {
		return Answer{Bound: bound}, false
	}
	answer = s.note(s.oracle.Fix(full))
	if len(s.fixed) == mostRemembered {
		clear(s.fixed)
	}
	s.fixed[key] = answer.Bound
	if isBetter = answer.Point.Value < s.best.Value; isBetter {
		s.best = answer.Point
		at.setIncumbent(x)
	}
	return answer, isBetter
}

func (s *search) note(answer Answer) Answer {
	if s.conicWork += answer.Work; answer.IsUnbounded {
		s.ending = Unbounded
	}
	return answer
}
