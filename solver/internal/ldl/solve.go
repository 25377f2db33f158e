package ldl

import "github.com/cvxgo/cvxgo/solver/internal/kernel"

// side is one right-hand side b, its solution x, and w, which turns from one into
// the other in pivot order.
type side struct{ x, b, w []float64 }

// Solve sets x to (L·D·Lᵀ)⁻¹·b. They may be the same slice.
func (f *Factor) Solve(x, b []float64) {
	f.sides = append(f.sides[:0], side{x, b, f.work[0]})
	f.solveSides()
}

// SolvePair solves for two right-hand sides in one sweep over the factor.
func (f *Factor) SolvePair(x0, b0, x1, b1 []float64) {
	f.sides = append(f.sides[:0], side{x0, b0, f.work[0]}, side{x1, b1, f.work[1]})
	f.solveSides()
}

func (f *Factor) solveSides() {
	f.loop.Run(f.pool, f, len(f.tasks), func(f *Factor, k, worker int) {
		f.permuteIn(&f.tasks[k])
		f.forward(&f.tasks[k], &f.scratch[worker])
	})
	f.permuteIn(&f.top)
	for _, s := range f.sides {
		for k := range f.tasks {
			g := f.tasks[k].ghost
			for j, i := range g.rows {
				s.w[i] += s.w[g.first+j]
			}
		}
	}
	f.forward(&f.top, &f.scratch[0])
	f.backward(&f.top, &f.scratch[0])
	f.loop.Run(f.pool, f, len(f.tasks), func(f *Factor, k, worker int) {
		t := &f.tasks[k]
		for _, s := range f.sides {
			gather(s.w[t.ghost.first:], s.w, t.ghost.rows)
		}
		f.backward(t, &f.scratch[worker])
	})
}

func gather(dst, src []float64, index []int32) {
	dst = dst[:len(index)]
	for k, i := range index {
		dst[k] = src[i]
	}
}

func (f *Factor) permuteIn(t *task) {
	for _, s := range f.sides {
		gather(s.w[t.columns.from:], s.b, f.original[t.columns.from:t.columns.to])
		if t.ghost != nil {
			clear(s.w[t.ghost.first:][:t.ghost.width])
		}
	}
}

// forward applies (L·D)⁻¹.
func (f *Factor) forward(t *task, s *scratch) {
	for k := range t.steps {
		step := &t.steps[k]
		switch {
		case step.panel != nil:
			for i := range f.sides {
				f.forwardPanel(step.panel, f.sides[i].w, s)
			}
		case len(f.sides) == 1:
			f.forwardLoose(step, f.work[0])
		default:
			f.forwardLoosePair(step, f.work[0], f.work[1])
		}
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
			f.backwardLoose(step, f.work[0])
		default:
			f.backwardLoosePair(step, f.work[0], f.work[1])
		}
	}
	for _, s := range f.sides {
		w := s.w[t.columns.from:t.columns.to]
		for j, i := range f.original[t.columns.from:t.columns.to] {
			s.x[i] = w[j]
		}
	}
}

func (f *Factor) forwardLoose(s *step, w []float64) {
	rows, values := f.looseRows, f.values[:len(f.looseRows)]
	k, inverse := int(f.looseStart[s.first]), f.inverse[s.first:s.end]
	for j, end := range f.looseStart[s.first+1:][:len(inverse)] {
		y := w[s.first+j] * inverse[j]
		w[s.first+j] = y
		for ; k < int(end); k++ {
			w[rows[k]] -= values[k] * y
		}
	}
}

func (f *Factor) forwardLoosePair(s *step, v, w []float64) {
	rows, values, w := f.looseRows, f.values[:len(f.looseRows)], w[:len(v)]
	k, inverse := int(f.looseStart[s.first]), f.inverse[s.first:s.end]
	for j, end := range f.looseStart[s.first+1:][:len(inverse)] {
		x, y := v[s.first+j]*inverse[j], w[s.first+j]*inverse[j]
		v[s.first+j], w[s.first+j] = x, y
		for ; k < int(end); k++ {
			i, u := rows[k], values[k]
			v[i] -= u * x
			w[i] -= u * y
		}
	}
}

func (f *Factor) backwardLoose(s *step, w []float64) {
	rows, values := f.looseRows, f.values[:len(f.looseRows)]
	k, inverse := int(f.looseStart[s.end])-1, f.inverse[s.first:s.end]
	starts := f.looseStart[s.first:][:len(inverse)]
	for j := len(starts) - 1; j >= 0; j-- {
		sum := 0.0
		for start := int(starts[j]); k >= start; k-- {
			sum += values[k] * w[rows[k]]
		}
		w[s.first+j] -= inverse[j] * sum
	}
}

func (f *Factor) backwardLoosePair(s *step, v, w []float64) {
	rows, values, w := f.looseRows, f.values[:len(f.looseRows)], w[:len(v)]
	k, inverse := int(f.looseStart[s.end])-1, f.inverse[s.first:s.end]
	starts := f.looseStart[s.first:][:len(inverse)]
	for j := len(starts) - 1; j >= 0; j-- {
		x, y := 0.0, 0.0
		for start := int(starts[j]); k >= start; k-- {
			i, u := rows[k], values[k]
			x += u * v[i]
			y += u * w[i]
		}
		v[s.first+j] -= inverse[j] * x
		w[s.first+j] -= inverse[j] * y
	}
}

func (f *Factor) forwardPanel(p *panel, w []float64, s *scratch) {
	u, owed := f.view(p), s.gathered[:p.stride]
	own, inverse := w[p.first:][:p.width], f.inverse[p.first:][:p.width]
	clear(owed)
	if p.top == 0 {
		for j := range own {
			own[j] *= inverse[j]
		}
		kernel.MulAdd(owed, u, own)
	}
	for block := 0; block < p.top; block += kernel.Lanes {
		below, end := block+kernel.Lanes, min(block+kernel.Lanes, p.top)
		for j := block; j < end; j++ {
			y, column := (own[j]-owed[j])*inverse[j], u.Data[j*p.stride:]
			own[j] = y
			for i := j + 1; i < below; i++ {
				owed[i] += column[i] * y
			}
		}
		kernel.MulAdd(owed[below:], u.From(below, block), own[block:end])
	}
	owed = owed[p.top:][:len(p.rows)]
	for k, i := range p.rows {
		w[i] -= owed[k]
	}
}

func (f *Factor) backwardPanel(p *panel, w []float64, s *scratch) {
	u, known, sums := f.view(p), s.gathered[:p.stride], s.sums[:p.width]
	own, inverse := w[p.first:][:p.width], f.inverse[p.first:][:p.width]
	gather(known[p.top:], w, p.rows)
	for i := p.top + len(p.rows); i < p.stride; i++ {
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
