// Package phase lets a long piece of work, such as compiling or ordering, end when
// its context does or when memory is short, and tell how far it has come.
package phase

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/cvxgo/cvxgo/internal/memory"
)

// Phase is one piece of work in one goroutine. Its methods end the work by unwinding
// to [Run], so the code between needs no error results. They do nothing on a nil Phase.
type Phase struct {
	// Name completes a sentence such as "… needs more memory".
	Name  string
	Start time.Time
	// Slab serves [Make]. The work may replace it by one that several phases share.
	Slab *memory.Slab

	ctx         context.Context
	reservation memory.Reservation
	own         memory.Slab
	// stepsLeft may pass before the next check of the context, and bytes have gathered since the last one of the memory.
	stepsLeft int
	bytes     int64
	progress  atomic.Pointer[string]
	board     *Board
}

type abort struct{ err error }

// Run does the work as a phase, and returns the error that ended it early, or nil.
func Run(ctx context.Context, name string, work func(*Phase)) (err error) {
	p := &Phase{Name: name, Start: time.Now(), ctx: ctx, stepsLeft: stepsPerCheck}
	p.Slab = &p.own
	p.board, _ = ctx.Value(boardKey{}).(*Board)
	p.board.add(p)
	defer func() {
		p.board.remove(p)
		p.reservation.Release()
		switch r := recover().(type) {
		case nil:
		case abort:
			err = r.err
		default:
			panic(r)
		}
	}()
	work(p)
	return nil
}

// Abort ends the innermost phase of the goroutine with an error.
func Abort(err error) { panic(abort{err}) }

// stepsPerCheck take some milliseconds. So a small problem always gets as far as its first iterate.
const stepsPerCheck = 1 << 20

// Step counts work, in entries touched, and ends the phase if its context has ended.
func (p *Phase) Step(steps int) {
	if p != nil {
		if p.stepsLeft -= steps; p.stepsLeft <= 0 {
			p.check()
		}
	}
}

func (p *Phase) check() {
	if p.stepsLeft = stepsPerCheck; p.ctx.Err() != nil {
		Abort(p.ctx.Err())
	}
}

// Allocate comes before count items of a size are allocated, and ends the phase if they would not fit.
func (p *Phase) Allocate(count, size int) {
	if p == nil {
		return
	}
	if p.bytes += int64(count) * int64(size); p.bytes >= memory.Small {
		p.Step(int(min(p.bytes/8, stepsPerCheck)))
		if err := p.reservation.Reserve(p.Name, p.bytes); err != nil {
			Abort(err)
		}
		p.bytes = 0
	}
}

// Foresee ends the phase if a later task is sure to need more entries of a size than
// there is memory for, or than 32-bit indexes reach.
func (p *Phase) Foresee(task string, entries, size int64) {
	if p != nil && entries*size >= memory.Small {
		p.reservation.Release()
		if err := memory.CheckIndexed(task, entries, size); err != nil {
			Abort(err)
		}
	}
}

// Await does work that cannot always be cut short, and returns as soon as the context
// ends. The work then goes on until its next check, so it must share nothing that changes.
func Await[T any](ctx context.Context, name string, work func() (T, error)) (result T, err error) {
	type outcome struct {
		result T
		err    error
		panic  any
	}
	ended := Run(ctx, name, func(*Phase) {
		if ctx.Done() == nil {
			result, err = work()
			return
		}
		done := make(chan outcome, 1)
		go func() {
			var o outcome
			defer func() { o.panic = recover(); done <- o }()
			o.result, o.err = work()
		}()
		select {
		case o := <-done:
			if result, err = o.result, o.err; o.panic != nil {
				panic(o.panic)
			}
		case <-ctx.Done():
			err = ctx.Err()
		}
	})
	if ended != nil {
		err = ended
	}
	return result, err
}
