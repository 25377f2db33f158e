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
		kernel.Times(own, own, inverse)
		kernel.MulAdd(updates, u, own)
	}
	for block := 0; block < p.top; block += kernel.Lanes {
		below, end := block+kernel.Lanes, min(block+kernel.Lanes, p.top)
		f.prefetch(p, block, lookAhead)
		if end == below {
			forwardBlock(u.From(block, block), (*lanes)(own[block:]), (*lanes)(updates[block:]), (*lanes)(inverse[block:]))
		}
		for j := block; j < end && end < below; j++ {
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
		kernel.SubtractTimes(own, inverse, sums)
	}
	for block := kernel.Pad(p.top) - kernel.Lanes; block >= 0; block -= kernel.Lanes {
		below, end := block+kernel.Lanes, min(block+kernel.Lanes, p.top)
		f.prefetch(p, block, -lookAhead)
		kernel.MulTrans(sums[block:end], u.From(below, block), known[below:])
		if end == below {
			backwardBlock(u.From(block, block), (*lanes)(own[block:]), (*lanes)(sums[block:]), (*lanes)(inverse[block:]))
			*(*lanes)(known[block:]) = lanes(own[block:])
			continue
		}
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

type lanes = [kernel.Lanes]float64

// forwardBlock solves with a whole block on the diagonal of a chain.
func forwardBlock(u kernel.View, own, updates, inverse *lanes) {
	a, b, c := (*lanes)(u.Data), (*lanes)(u.Data[u.Stride:]), (*lanes)(u.Data[2*u.Stride:])
	y0 := (own[0] - updates[0]) * inverse[0]
	y1 := (own[1] - updates[1] - a[1]*y0) * inverse[1]
	y2 := (own[2] - updates[2] - a[2]*y0 - b[2]*y1) * inverse[2]
	own[0], own[1], own[2], own[3] = y0, y1, y2, (own[3]-updates[3]-a[3]*y0-b[3]*y1-c[3]*y2)*inverse[3]
}

// backwardBlock solves with its transpose.
func backwardBlock(u kernel.View, own, sums, inverse *lanes) {
	a, b, c := (*lanes)(u.Data), (*lanes)(u.Data[u.Stride:]), (*lanes)(u.Data[2*u.Stride:])
	x3 := own[3] - inverse[3]*sums[3]
	x2 := own[2] - inverse[2]*(sums[2]+c[3]*x3)
	x1 := own[1] - inverse[1]*(sums[1]+b[3]*x3+b[2]*x2)
	own[0], own[1], own[2], own[3] = own[0]-inverse[0]*(sums[0]+a[3]*x3+a[2]*x2+a[1]*x1), x1, x2, x3
}

// lookAhead is in entries. Panels lie in the order of their use, but a solve reads them
// as several short columns at once, which the processor does not foresee.
const lookAhead = 1024

// prefetch asks for as much as a block of columns holds, some way from that block.
func (f *Factor) prefetch(p *panel, block, distance int) {
	if from, size := p.offset+block*p.stride+distance, kernel.Lanes*p.stride; size <= lookAhead && from >= 0 && from+size <= len(f.values) {
		kernel.Prefetch(f.values[from:][:size])
	}
}
