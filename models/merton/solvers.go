package merton

import (
	"sync"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/solver"
)

// A period's solver is kept only while assets × (periods left)² is at most this. That
// product measures the memory of the solvers from that period on.
const largestKept = 150_000

// solverKey names a sparsity pattern: a problem has the same one whenever it is solved in the same period.
type solverKey struct {
	problem *dsl.Problem
	period  int
}

// solverPool keeps idle solvers with their analysis. It never holds more for a
// pattern than there were goroutines at work on it.
type solverPool struct {
	mutex sync.Mutex
	idle  map[solverKey][]*solver.Solver
}

func (p *solverPool) take(key solverKey) *solver.Solver {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	idle := p.idle[key]
	if len(idle) == 0 {
		return new(solver.Solver)
	}
	p.idle[key] = idle[:len(idle)-1]
	return idle[len(idle)-1]
}

func (p *solverPool) put(key solverKey, s *solver.Solver) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.idle == nil {
		p.idle = map[solverKey][]*solver.Solver{}
	}
	p.idle[key] = append(p.idle[key], s)
}
