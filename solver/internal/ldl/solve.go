package ldl

import "github.com/cvxgo/cvxgo/solver/internal/kernel"

// side is one right-hand side b, its solution x, and w, which turns from one into
// the other in pivot order.
type side struct{ x, b, w []float64 }

// Solve sets x to (L·D·Lᵀ)⁻¹·b. They may be the same slice.
func (f *Factor) Solve(x, b []float64) {
	f.sides = append(f.sides[:0], side{x, b, f.work[0]})
	f.loop.Run(f.pool, f, len(f.tasks), func(f *Factor, k, worker int) {
		t := &f.tasks[k]
		f.permuteIn(t)
		for k := range t.steps {
			f.forward(&t.steps[k], &f.scratch[worker])
		}
	})
	f.gatherTop()
	for k := range f.top.steps {
		f.forward(&f.top.steps[k], &f.scratch[0])
	}
	f.backwardAll()
}

// gatherTop loads the top's part of the right-hand sides, with the tasks' updates to it.
func (f *Factor) gatherTop() {
	f.permuteIn(&f.top)
	for _, s := range f.sides {
		for k := range f.tasks {
			g := f.tasks[k].contribution
			kernel.ScatterAdd(s.w, s.w[g.first:], g.rows)
		}
	}
}

func (f *Factor) backwardAll() {
	f.backward(&f.top, &f.scratch[0])
	f.loop.Run(f.pool, f, len(f.tasks), func(f *Factor, k, worker int) {
		t := &f.tasks[len(f.tasks)-1-k] // the last ones are still in the cache
		for _, s := range f.sides {
			kernel.Gather(s.w[t.contribution.first:], s.w, t.contribution.rows)
		}
		f.backward(t, &f.scratch[worker])
	})
}

func (f *Factor) permuteIn(t *task) {
	for _, s := range f.sides {
		kernel.Gather(s.w[t.columns.from:], s.b, f.original[t.columns.from:t.columns.to])
		if t.contribution != nil {
			clear(s.w[t.contribution.first:][:t.contribution.width])
		}
	}
}

// forward applies a step's part of (L·D)⁻¹.
func (f *Factor) forward(step *step, s *scratch) {
	switch {
	case step.panel != nil:
		for i := range f.sides {
			f.forwardPanel(step.panel, f.sides[i].w, s)
		}
	case len(f.sides) == 1:
		step.scalar.Forward(f.work[0])
	case len(f.sides) == 2:
		step.scalar.ForwardPair(f.work[0], f.work[1])
	}
}

// backward applies L⁻ᵀ, and hands the task's part of the solution back.
func (f *Factor) backward(t *task, s *scratch) {
	for k := len(t.steps) - 1; k >= 0; k-- {
		step := &t.steps[k]
		switch {
		case step.panel != nil:
			for i := range f.sides {
				f.backwardPanel(step.panel, f.sides[i].w, s)
			}
		case len(f.sides) == 1:
			step.scalar.Backward(f.work[0])
		case len(f.sides) == 2:
			step.scalar.BackwardPair(f.work[0], f.work[1])
		}
	}
	for _, s := range f.sides {
		kernel.Scatter(s.x, s.w[t.columns.from:], f.original[t.columns.from:t.columns.to])
	}
}

func (f *Factor) forwardPanel(p *panel, w []float64, s *scratch) {
	u, updates := f.view(p), s.gathered[:p.height()]
	own, inverse := w[p.first:][:p.width], f.inverse[p.first:][:p.width]
	clear(updates)
	if p.top == 0 {
		for j := range own {
			own[j] *= inverse[j]
		}
		kernel.MulAdd(updates, u, own)
	}
	for block := 0; block < p.top; block += kernel.Lanes {
		below, end := block+kernel.Lanes, min(block+kernel.Lanes, p.top)
		for j := block; j < end; j++ {
			y, column := (own[j]-updates[j])*inverse[j], u.Data[j*p.stride:]
			own[j] = y
			for i := j + 1; i < below; i++ {
				updates[i] += column[i] * y
			}
		}
		kernel.MulAdd(updates[below:], u.From(below, block), own[block:end])
	}
	updates = updates[p.top:][:len(p.rows)]
	for k, i := range p.rows {
		w[i] -= updates[k]
	}
}

func (f *Factor) backwardPanel(p *panel, w []float64, s *scratch) {
	u, known, sums := f.view(p), s.gathered[:p.height()], s.sums[:p.width]
	own, inverse := w[p.first:][:p.width], f.inverse[p.first:][:p.width]
	kernel.Gather(known[p.top:], w, p.rows)
	for i := p.top + len(p.rows); i < len(known); i++ {
		known[i] = 0
	}
	if p.top == 0 {
		kernel.MulTrans(sums, u, known)
		for j := range own {
			own[j] -= inverse[j] * sums[j]
		}
	}
	for block := kernel.Pad(p.top) - kernel.Lanes; block >= 0; block -= kernel.Lanes {
		below, end := block+kernel.Lanes, min(block+kernel.Lanes, p.top)
		kernel.MulTrans(sums[block:end], u.From(below, block), known[below:])
		for j := end - 1; j >= block; j-- {
			sum, column := sums[j], u.Data[j*p.stride:]
			for i := below - 1; i > j; i-- {
				sum += column[i] * known[i]
			}
			own[j] -= inverse[j] * sum
			known[j] = own[j]
		}
	}
}
