package solver

import (
	"github.com/cvxgo/cvxgo/internal/memory"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/ipm"
	"github.com/cvxgo/cvxgo/solver/internal/kkt"
	"github.com/cvxgo/cvxgo/solver/internal/parallel"
	"github.com/cvxgo/cvxgo/solver/internal/presolve"
	"github.com/cvxgo/cvxgo/solver/internal/scale"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
	"github.com/cvxgo/cvxgo/solver/internal/substitute"
)

// workspace is all that depends on a program's pattern and size.
type workspace struct {
	pool    parallel.Pool
	slab    memory.Slab
	reduced presolve.Reduction
	parts   []cones.Part
	scaler  *scale.Scaler
	system  *kkt.System
	method  *ipm.Method
	saved   ipm.Iterate
	// unscaled is room for an iterate on its way back to the original program.
	unscaled presolve.Point
	verifier verifier
	sketch   substitute.Sketch
}

// bytesPerNode is the least that the iterates, the directions and the scaling take for a row or a column.
const bytesPerNode = 136

// garbagePerNode is about what the analysis leaves.
const garbagePerNode = 130

// analyze reduces the program, and orders it and lays out its factor unless it has the pattern of the last.
func (r *run) analyze() error {
	w, given, p := r.workspace, r.program, &r.reduced.Program
	isSame := false
	w.slab.Restart()
	err := r.timed(presolving, func(within *phase.Phase) {
		nodes, entries := len(given.B)+len(given.Q), len(given.A.Loose.Values)+len(given.P.Values)
		within.Foresee("the solver", 2*int64(entries)+8*int64(nodes), 4) // the graph of the KKT matrix
		isSame = w.reduced.Reduce(given, within) && w.method != nil
	})
	if r.logSizes(); err != nil {
		return err
	}
	if isSame {
		cones.TakeExponents(w.parts)
		return nil
	}
	w.system, w.method, w.scaler = nil, nil, nil
	n, m := len(p.Q), len(p.B)
	var pattern *kkt.Pattern
	if err := r.timed(ordering, func(within *phase.Phase) {
		within.Foresee("the solver", int64(m+n), bytesPerNode)
		w.parts = cones.Split(p.Cones, within)
		pattern = kkt.Order(p, w.parts, within)
	}); err != nil {
		return err
	}
	return r.timed(layingOut, func(within *phase.Phase) {
		w.system = kkt.New(pattern, &w.pool, within)
		memory.Collect(garbagePerNode * (m + n))
		const verifierBytesPerNode = 56 // with the result
		within.Allocate(1, verifierBytesPerNode*(m+n)+8*r.settings.Threads*w.system.ScratchSize())
		product := sparse.NewProduct(&p.A, &w.pool, within)
		w.method = ipm.New(p, w.parts, product, w.system, &w.pool, within)
		w.scaler = scale.New(p, w.parts, product, w.method.Idle(), within)
		w.saved, w.unscaled = ipm.NewIterate(n, m, within), w.method.Spare()
	})
}
