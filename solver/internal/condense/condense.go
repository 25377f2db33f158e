// Package condense factors a quasidefinite matrix after static condensation of its repeated parts.
//
// Without its dense rows and columns, the border, a KKT matrix often falls into many small subsystems
// with one pattern: an asset with its bounds, or an observation with its residual and its cone. Such a
// family is analysed once, and eliminated in all copies at a time by vector operations. Where the
// copies lie across a dense block B, their part of L is B times a diagonal and is not stored, and
// they add B·W·Bᵀ to the border in one rank-k update. Package ldl gets only what remains.
package condense

import (
	"time"

	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/ldl"
	"github.com/cvxgo/cvxgo/solver/internal/parallel"
)

// Factor is like the [ldl.Factor] that it holds, but for the whole matrix.
type Factor struct {
	*ldl.Factor

	families []*family
	pieces   []*piece
	strips   []strip
	p, a     part
	blocks   keptBlocks
	inputs   []float64 // the families' part of Input
	// saved keeps the entries of Input at borderPlaces while the Schur complements are added to them.
	borderPlaces []int32
	saved        []float64

	pool    *parallel.Pool
	loop    parallel.Loop[*Factor]
	scratch []*scratch
	sides   [][]float64
}

// strip is the columns of a family's update from some column on.
type strip struct {
	*family
	from int
}

// Load takes the present values of P and A.
func (f *Factor) Load() {
	clear(f.inputs)
	f.Factor.Load(func(values []float64) {
		f.p.load(values, f.inputs)
		f.a.load(values, f.inputs)
		f.blocks.load(values)
	})
	for _, y := range f.families {
		y.load()
	}
}

func (d *part) load(values, inputs []float64) {
	if d.to == nil {
		kernel.Scatter(values, d.whole.Values, d.places)
	}
	places := d.places
	for k, to := range d.to {
		if to == none {
			values[places[0]], places = d.whole.Values[k], places[1:]
		} else {
			inputs[to] = d.whole.Values[k]
		}
	}
}

// Factorize is [ldl.Factor.Factorize].
func (f *Factor) Factorize(pair *[2][]float64) (replaced int, ok bool) {
	if f.families == nil {
		return f.Factor.Factorize(pair)
	}
	defer func(start time.Time, before time.Duration) { f.Time = before + time.Since(start) }(time.Now(), f.Time)
	for len(f.scratch) < f.pool.Workers() {
		f.scratch = append(f.scratch, &scratch{scaled: kernel.Aligned(stripWidth * depth)})
	}
	if f.sides = f.sides[:0]; pair != nil {
		f.sides = append(f.sides, pair[:]...)
	}
	f.loop.Run(f.pool, f, len(f.pieces), (*Factor).factorPiece)
	f.loop.Run(f.pool, f, len(f.strips), (*Factor).formStrip)
	if f.Stop() {
		return 0, false
	}
	f.addSums()
	kernel.Gather(f.saved, f.Input, f.borderPlaces)
	for _, y := range f.families {
		y.addSchur(f.Input)
	}
	replaced, ok = f.Factor.Factorize(pair)
	if kernel.Scatter(f.Input, f.saved, f.borderPlaces); !ok {
		return 0, false
	}
	f.loop.Run(f.pool, f, len(f.pieces), (*Factor).backwardPiece)
	for _, p := range f.pieces {
		replaced += p.replaced
	}
	return replaced, true
}

// Solve is [ldl.Factor.Solve].
func (f *Factor) Solve(x, b []float64) {
	if f.families == nil {
		f.Factor.Solve(x, b)
		return
	}
	if f.sides = append(f.sides[:0], x); &x[0] != &b[0] {
		copy(x, b)
	}
	f.loop.Run(f.pool, f, len(f.pieces), func(f *Factor, k, worker int) {
		p := f.pieces[k]
		clear(p.sums[0])
		for first := p.from; first < p.to; first += chunkCopies {
			p.chunkAt(first).forward(f.sides[0], 0, f.scratch[worker])
		}
	})
	f.addSums()
	f.Factor.Solve(x, x)
	f.loop.Run(f.pool, f, len(f.pieces), (*Factor).backwardPiece)
}

func (f *Factor) factorPiece(k, worker int) {
	p, s := f.pieces[k], f.scratch[worker]
	for _, v := range [...][]float64{p.sums[0], p.sums[1], p.columns, p.update} {
		clear(v)
	}
	if p.replaced = 0; f.Stop() {
		return
	}
	for first := p.from; first < p.to; first += chunkCopies {
		c := p.chunkAt(first)
		c.factorize(s)
		for side, x := range f.sides {
			c.forward(x, side, s)
		}
	}
}

func (f *Factor) formStrip(k, worker int) {
	y, from := f.strips[k].family, f.strips[k].from
	clear(y.schur[from*y.height() : min(from+stripWidth, y.height())*y.height()])
	for first := 0; first < y.copies && !f.Stop(); first += chunkCopies {
		y.addStrip(y.schur, from, first, min(chunkCopies, y.copies-first), f.scratch[worker])
	}
}

func (f *Factor) addSums() {
	for side, x := range f.sides {
		for _, p := range f.pieces {
			p.addSums(x, side)
		}
	}
}

// backwardPiece takes the pieces and their chunks from the last, which is still in the cache.
func (f *Factor) backwardPiece(k, worker int) {
	p := f.pieces[len(f.pieces)-1-k]
	for side, x := range f.sides {
		p.takeBorder(x, side)
	}
	for first := (p.to - 1) / chunkCopies * chunkCopies; first >= p.from; first -= chunkCopies {
		for side, x := range f.sides {
			p.chunkAt(first).backward(x, side, f.scratch[worker])
		}
	}
}

// Size returns the number of entries of the factor, whether they are stored or not.
func (f *Factor) Size() int {
	size := f.Factor.Size()
	for _, y := range f.families {
		size += y.size
	}
	return size
}

// Cost estimates the time of a factorization in units of one solve.
func (f *Factor) Cost() float64 {
	factor, solve := f.Times()
	for _, y := range f.families {
		const perFlop, perEntry = 0.035, 0.3 // as in package ldl
		width, size := float64(y.width), float64(y.size)
		factor += 2*perEntry*size + perFlop*float64(y.copies*len(y.dense))*width*width
		solve += perEntry*size + float64(2*y.copies*len(y.roles))
	}
	return factor / solve
}
