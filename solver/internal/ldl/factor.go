package ldl

import (
	"math"

	"github.com/cvxgo/cvxgo/solver/internal/kernel"
)

const (
	// A pivot that is below leastPivot, or has the wrong sign, is rounding error.
	// It is replaced by one at least as large as sparePivot.
	leastPivot = 1e-14
	sparePivot = 1e-7

	// updateWidth is how many columns of a panel's update are formed at a time.
	updateWidth = 48
	// leastSharedFlops is the size from which threads share one panel's update.
	leastSharedFlops = 1 << 20
)

// Factorize factors Input, and returns how many pivots it had to replace. It calls
// stop now and then during long work, and ends early, with ok false, if told to.
func (f *Factor) Factorize(stop func() bool) (replaced int, ok bool) {
	f.growScratch()
	f.stop = stop
	f.loop.Run(f.pool, f, len(f.tasks), func(f *Factor, k, worker int) {
		t := &f.tasks[k]
		f.reset(t)
		f.factorSteps(t, &f.scratch[worker])
	})
	f.reset(&f.top)
	for k := range f.tasks {
		f.addGhost(&f.tasks[k])
		replaced += f.tasks[k].replacedHere
	}
	f.factorSteps(&f.top, &f.scratch[0])
	return replaced + f.top.replacedHere, !stop()
}

// reset loads the task's columns from Input, and clears its ghosts.
func (f *Factor) reset(t *task) {
	from, to := t.columns.from, t.columns.to
	for _, s := range [...]span{
		{int(f.looseStart[from]), int(f.looseStart[to])}, {f.diagonalAt + from, f.diagonalAt + to}, t.panelValues,
	} {
		copy(f.values[s.from:s.to], f.Input[s.from:s.to])
	}
	if g := t.ghost; g != nil {
		clear(f.values[f.diagonalAt+g.first:][:g.width])
		clear(f.values[g.offset:][:g.width*g.stride])
	}
	t.replacedHere = 0
}

func (f *Factor) addGhost(t *task) {
	g, values, diagonal, addresses := t.ghost, f.values, f.values[f.diagonalAt:], t.ghostAddresses
	for j, i := range g.rows {
		diagonal[i] += diagonal[g.first+j]
		column := values[g.offset+j*g.stride:][j+1 : g.width]
		for k, at := range addresses[:len(column)] {
			if at != none {
				values[at] += column[k]
			}
		}
		addresses = addresses[len(column):]
	}
}

func (f *Factor) factorSteps(t *task, s *scratch) {
	for k := range t.steps {
		p := t.steps[k].panel
		if p == nil {
			f.factorLoose(t, &t.steps[k])
			continue
		}
		isLarge := p.width*len(p.rows)*len(p.rows) >= leastSharedFlops
		if isLarge && f.stop() {
			return
		}
		if p.top == 0 {
			f.factorSiblings(t, p, s)
		} else {
			f.factorChain(t, p, s)
		}
		pieces := (len(p.rows) + updateWidth - 1) / updateWidth
		if isLarge && t == &f.top {
			f.shared = p
			f.loop.Run(f.pool, f, pieces, func(f *Factor, piece, worker int) {
				f.update(f.shared, piece, f.scratch[0].scaled, f.scratch[worker].product)
			})
			continue
		}
		for piece := range pieces {
			f.update(p, piece, s.scaled, s.product)
		}
	}
}

// invertPivot records and returns the inverse of column j's pivot d.
func (f *Factor) invertPivot(t *task, j int, d float64) float64 {
	if sign := f.sign[j]; sign*d < leastPivot {
		d = sign * max(sparePivot, math.Abs(d))
		t.replacedHere++
	}
	f.inverse[j] = 1 / d
	return f.inverse[j]
}

func (f *Factor) factorLoose(t *task, s *step) {
	values, diagonal, addresses := f.values, f.values[f.diagonalAt:], f.addresses
	next, from := s.address, f.looseStart[s.first]
	for j := s.first; j < s.end; j++ {
		to := f.looseStart[j+1]
		inverse := f.invertPivot(t, j, diagonal[j])
		column := values[from:to]
		for k, i := range f.looseRows[from:to] {
			l := column[k] * inverse
			diagonal[i] -= l * column[k]
			for _, u := range column[k+1:] {
				values[addresses[next]] -= l * u
				next++
			}
		}
		from = to
	}
}

// factorSiblings leaves −L in the scratch, like factorChain. With no top, U is ready.
func (f *Factor) factorSiblings(t *task, p *panel, s *scratch) {
	factors := s.sums[:p.width]
	for j := range factors {
		factors[j] = -f.invertPivot(t, p.first+j, f.values[f.diagonalAt+p.first+j])
	}
	kernel.ScaleColumns(kernel.View{Data: s.scaled, Stride: p.stride}, f.view(p), p.stride, factors)
}

// factorChain factors a panel left-looking, in blocks of as many columns as a
// vector has lanes, and leaves −L in the scratch.
func (f *Factor) factorChain(t *task, p *panel, s *scratch) {
	u, minusL := f.view(p), kernel.View{Data: s.scaled, Stride: p.stride}
	for block := 0; block < p.width; block += kernel.Lanes {
		height, applied := p.stride-block, 0
		if block+kernel.Lanes <= p.width {
			kernel.Product(u.From(block, block), u.From(block, 0), minusL.From(block, 0), height, kernel.Lanes, block, true)
			applied = block
		}
		for j := block; j < min(block+kernel.Lanes, p.width); j++ {
			column, row := u.From(block, j).Data[:height], s.sums[:j-applied]
			for k := range row {
				row[k] = minusL.Data[j+(applied+k)*p.stride]
			}
			kernel.MulAdd(column, u.From(block, applied), row)
			s.sums[0] = -f.invertPivot(t, p.first+j, column[j-block]+f.values[f.diagonalAt+p.first+j])
			kernel.ScaleColumns(minusL.From(block, j), u.From(block, j), height, s.sums[:1])
		}
	}
}

// update subtracts one piece of U·Lᵀ from the columns that the panel's rows name.
// Different pieces write to different columns.
func (f *Factor) update(p *panel, piece int, minusL, product []float64) {
	from := piece * updateWidth
	to := min(from+updateWidth, len(p.rows))
	c := kernel.View{Data: product, Stride: kernel.Pad(len(p.rows) - from)}
	l := kernel.View{Data: minusL[p.top+from:], Stride: p.stride}
	kernel.Product(c, f.view(p).From(p.top+from, 0), l, c.Stride, kernel.Pad(to-from), p.width, false)
	f.scatter(p, c, from, to)
}

// scatter adds the lower trapezoid of c, which starts at the panel's row from, to
// the columns p.rows[from:to].
func (f *Factor) scatter(p *panel, c kernel.View, from, to int) {
	const longRun = 12
	targets := p.targets
	for k := from; k < to; k++ {
		for targets[0].end <= k {
			targets = targets[1:]
		}
		j, column := p.rows[k], c.From(k-from, k-from).Data[:len(p.rows)-k]
		f.values[f.diagonalAt+int(j)] += column[0]
		column = column[1:]
		relative, out := targets[0].relative, f.values[f.base[j]:]
		relative = relative[len(relative)-len(column):]
		if n := len(relative); n >= longRun && int(relative[n-1]-relative[0]) == n-1 {
			kernel.AddScaled(out[relative[0]:][:n], 1, column)
			continue
		}
		for i, v := range column {
			out[relative[i]] += v
		}
	}
}
