package solver

import (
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
	reduced presolve.Reduction
	scaler  *scale.Scaler
	system  *kkt.System
	method  *ipm.Method
	saved   ipm.Iterate
	// unscaled is room for an iterate on its way back to the original program.
	unscaled presolve.Point
	verifier verifier
	sketch   substitute.Sketch
}

// The bytes that presolve takes for each row, column and entry, and those of the iterates,
// directions, scaling and results.
const (
	presolveRowBytes, presolveColumnBytes, presolveEntryBytes = 110, 110, 12
	presolveQuadraticBytes                                    = 32
	iterateRowBytes, iterateColumnBytes                       = 240, 136
)

// analyze reduces the program, and orders it and lays out its factor unless it has the pattern of the last.
func (r *run) analyze() error {
	w, given, p := r.workspace, r.program, &r.reduced.Program
	isSame := false
	err := r.timed(presolving, func(within *phase.Phase) {
		m, n, entries := len(given.B), len(given.Q), len(given.A.Values)+len(given.P.Values)
		within.Foresee("the solver", 2*int64(entries)+8*int64(m+n), 4) // the graph of the KKT matrix
		if w.method == nil {
			within.Allocate(1, presolveRowBytes*m+presolveColumnBytes*n+presolveEntryBytes*len(given.A.Values)+presolveQuadraticBytes*len(given.P.Values))
		}
		isSame = w.reduced.Reduce(given, within) && w.method != nil
	})
	if r.logSizes(); err != nil || isSame {
		return err
	}
	w.system, w.method, w.scaler = nil, nil, nil
	n, m := len(p.Q), len(p.B)
	iterateBytes := iterateRowBytes*m + iterateColumnBytes*n
	var parts []cones.Part
	var pattern *kkt.Pattern
	var product *sparse.Product
	if err := r.timed(ordering, func(within *phase.Phase) {
		within.Foresee("the solver", int64(iterateBytes)/64, 64)
		parts = cones.Split(p.Cones, within)
		product = sparse.NewProduct(&p.A, &w.pool, within)
		pattern = kkt.Order(p, parts, product, within)
	}); err != nil {
		return err
	}
	return r.timed(layingOut, func(within *phase.Phase) {
		w.system = kkt.New(pattern, &w.pool, within)
		within.Allocate(1, iterateBytes+8*r.settings.Threads*w.system.ScratchSize())
		w.method, w.scaler = ipm.New(p, parts, product, w.system, &w.pool), scale.New(p, parts, product)
		w.saved, w.unscaled = ipm.NewIterate(n, m), ipm.NewIterate(n, m).Point
	})
}
