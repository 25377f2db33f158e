package ldl

import (
	"math"
	"time"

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

// Factorize factors the matrix, and returns how many pivots it had to replace.
// It ends early, with ok false, once Stop says so.
//
// It also solves in place for a pair of right-hand sides, unless that is nil, while
// each part of the factor is still in the cache.
func (f *Factor) Factorize(pair *[2][]float64) (replaced int, ok bool) {
	defer func(start time.Time) { f.Time += time.Since(start) }(time.Now())
	f.growScratch()
	if f.sides = f.sides[:0]; pair != nil {
		f.sides = append(f.sides, side{pair[0], pair[0], f.work[0]}, side{pair[1], pair[1], f.work[1]})
	}
	f.loop.Run(f.pool, f, len(f.tasks), func(f *Factor, k, worker int) {
		if f.Stop() {
			return
		}
		t := &f.tasks[k]
		f.reset(t)
		f.permuteIn(t)
		f.factorSteps(t, &f.scratch[worker])
	})
	f.reset(&f.top)
	for k := range f.tasks {
		f.addContribution(&f.tasks[k])
		replaced += f.tasks[k].replacedHere
	}
	f.gatherTop()
	if f.factorSteps(&f.top, &f.scratch[0]); f.Stop() {
		return 0, false
	}
	f.backwardAll()
	return replaced + f.top.replacedHere, true
}

func (f *Factor) addContribution(t *task) {
	g, values, diagonal, addresses := t.contribution, f.values, f.values[f.diagonalAt:], t.contributionAddresses
	for j, i := range g.rows {
		diagonal[i] += diagonal[g.first+j] + values[g.offset+j*g.stride+j]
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
		switch p := t.steps[k].panel; {
		case p == nil:
			f.factorScalar(t, &t.steps[k])
		case f.isStoppedAt(p):
			return
		case p.top == 0 && len(p.rows) <= updateWidth:
			f.factorShortSiblings(t, p, s)
		default:
			f.factorPanel(t, p, s)
		}
		f.forward(&t.steps[k], s)
	}
}

func (p *panel) isLarge() bool { return p.width*len(p.rows)*len(p.rows) >= leastSharedFlops }

func (f *Factor) isStoppedAt(p *panel) bool { return p.isLarge() && f.Stop() }

func (f *Factor) factorPanel(t *task, p *panel, s *scratch) {
	if p.top == 0 {
		f.scaleSiblings(t, p, 0, p.width, s)
	} else {
		f.factorChain(t, p, s)
	}
	pieces := (len(p.rows) + updateWidth - 1) / updateWidth
	if p.isLarge() && t == &f.top {
		f.shared = p
		f.loop.Run(f.pool, f, pieces, func(f *Factor, piece, worker int) {
			f.update(f.shared, piece, f.scratch[0].scaled, f.scratch[worker].product)
		})
		return
	}
	for piece := range pieces {
		f.update(p, piece, s.scaled, s.product)
	}
}

// factorShortSiblings forms a whole update at once, from a few columns at a time,
// so that they and their scaled copies share the L1 cache.
func (f *Factor) factorShortSiblings(t *task, p *panel, s *scratch) {
	const columnsAtOnce = 44
	height := p.height()
	c, minusL := kernel.View{Data: s.product, Stride: height}, kernel.View{Data: s.scaled, Stride: height}
	for from := 0; from < p.width; from += columnsAtOnce {
		to := min(from+columnsAtOnce, p.width)
		f.scaleSiblings(t, p, from, to, s)
		kernel.Product(c, f.view(p).From(0, from), minusL, height, height, to-from, from > 0)
	}
	f.scatter(p, c, 0, len(p.rows))
}

// safePivot returns column j's pivot d, or what replaces it.
func (f *Factor) safePivot(t *task, j int, d float64) float64 {
	if sign := f.sign[j]; sign*d < leastPivot {
		t.replacedHere++
		return spare(sign, d)
	}
	return d
}

// Invert inverts pivots of one kind in place, and returns how many it had to replace first.
func Invert(pivots []float64, kind Pivot) (replaced int) {
	sign := kind.sign()
	for j, d := range pivots {
		if sign*d < leastPivot {
			pivots[j] = spare(sign, d)
			replaced++
		}
	}
	kernel.Invert(pivots)
	return replaced
}

func spare(sign, d float64) float64 { return sign * max(sparePivot, math.Abs(d)) }

// invertPivot records and returns the inverse of column j's pivot d.
func (f *Factor) invertPivot(t *task, j int, d float64) float64 {
	f.inverse[j] = 1 / f.safePivot(t, j, d)
	return f.inverse[j]
}

func (f *Factor) factorScalar(t *task, s *step) {
	e := kernel.Elimination{
		Diagonal: f.values[f.diagonalAt:], Sign: f.sign, Least: leastPivot, Addresses: f.addresses, Address: s.address,
	}
	for s.scalar.Eliminate(&e); e.Column < len(s.scalar.Inverse); s.scalar.Eliminate(&e) {
		j := s.scalar.First + e.Column
		e.Diagonal[j] = f.safePivot(t, j, e.Diagonal[j])
	}
}

// scaleSiblings leaves some columns of −L in the scratch. With no top, U is ready.
func (f *Factor) scaleSiblings(t *task, p *panel, from, to int, s *scratch) {
	factors, pivots := s.sums[:to-from], f.values[f.diagonalAt+p.first+from:]
	for j := range factors {
		factors[j] = -f.invertPivot(t, p.first+from+j, pivots[j])
	}
	kernel.ScaleColumns(kernel.View{Data: s.scaled, Stride: p.height()}, f.view(p).From(0, from), p.height(), factors)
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
	if f.isStoppedAt(p) {
		return
	}
	from := piece * updateWidth
	to := min(from+updateWidth, len(p.rows))
	if from = f.updateInPlace(p, from, to, minusL); from == to {
		return
	}
	c := kernel.View{Data: product, Stride: kernel.Pad(len(p.rows) - from)}
	l := kernel.View{Data: minusL[p.top+from:], Stride: p.height()}
	kernel.Product(c, f.view(p).From(p.top+from, 0), l, c.Stride, kernel.Pad(to-from), p.width, false)
	f.scatter(p, c, from, to)
}

// updateInPlace adds a chain's product straight to the columns from p.rows[from] on, for as long as their
// rows lie as its own do, which is so within a supernode. It returns where it stopped.
func (f *Factor) updateInPlace(p *panel, from, to int, minusL []float64) int {
	if p.top == 0 || p.top%kernel.Lanes != 0 { // only then are the rows beyond the last zero
		return from
	}
	for _, t := range p.targets {
		if t.end <= from {
			continue
		}
		j, rows, cols := p.rows[from], len(p.rows)-from, (min(t.end, to)-from)&^(kernel.Lanes-1)
		if cols == 0 || !f.isInChain(j) {
			break
		}
		into, relative := &f.panels[f.owner[j]], t.relative[len(t.relative)-rows:]
		if first := int(relative[0]); int(relative[rows-1]) != first+rows-1 || first+kernel.Pad(rows) > into.stride {
			break
		}
		l := kernel.View{Data: minusL[p.top+from:], Stride: p.stride}
		kernel.Product(f.view(into).From(int(relative[0]), int(j)-into.first), f.view(p).From(p.top+from, 0), l, kernel.Pad(rows), cols, p.width, true)
		if from += cols; from == to || from < t.end {
			break
		}
	}
	return from
}

// scatter adds the lower trapezoid of c, which starts at the panel's row from, to the columns p.rows[from:to].
// Those in a chain go several at a time, and so get meaningless entries above the diagonal, which nothing reads.
func (f *Factor) scatter(p *panel, c kernel.View, from, to int) {
	var starts [8]int32
	targets := p.targets
	for k := from; k < to; {
		for targets[0].end <= k {
			targets = targets[1:]
		}
		j, source, relative := p.rows[k], c.From(k-from, k-from), targets[0].relative
		if !f.isInChain(j) {
			k++
			f.values[f.diagonalAt+int(j)] += source.Data[0]
			kernel.ScatterAdd(f.values[f.base[j]:], source.Data[1:], relative[len(relative)-(len(p.rows)-k):])
			continue
		}
		columns := p.rows[k:min(k+len(starts), targets[0].end, to)]
		for n, j := range columns {
			starts[n] = f.base[j]
		}
		kernel.ScatterAddColumns(f.values, starts[:len(columns)], source, relative[len(relative)-(len(p.rows)-k):])
		k += len(columns)
	}
}
