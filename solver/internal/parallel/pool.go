// Package parallel spreads short loops over goroutines without allocating.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// spinsBeforeSleep keeps a worker awake for the fraction of a millisecond that
// lies between two loops of an iteration; waking it would cost as much as a loop.
const spinsBeforeSleep = 2000

type task interface{ do(item, worker int) }

// Pool is a team of workers. The zero Pool is the calling goroutine alone.
type Pool struct {
	helpers int
	wake    chan struct{}
	ended   sync.WaitGroup

	// A worker reads task and items only while it holds an unfinished item, and
	// run writes them only while there is none.
	task       task
	items      int64
	unclaimed  atomic.Int64
	unfinished atomic.Int64
}

// Start brings the team to the given size, the caller included.
func (p *Pool) Start(workers int) {
	p.helpers = workers - 1
	if p.helpers == 0 {
		return
	}
	p.wake = make(chan struct{}, p.helpers)
	for worker := 1; worker < workers; worker++ {
		p.ended.Go(func() { p.serve(worker) })
	}
}

// Stop ends the goroutines that Start began.
func (p *Pool) Stop() {
	if p.helpers > 0 {
		close(p.wake)
		p.ended.Wait()
		p.helpers = 0
	}
}

// Workers returns the size of the team.
func (p *Pool) Workers() int { return p.helpers + 1 }

func (p *Pool) serve(worker int) {
	for range p.wake {
		for idle := 0; idle < spinsBeforeSleep; idle++ {
			if p.work(worker) {
				idle = 0
			}
			runtime.Gosched()
		}
	}
}

// work does items until none is left, and reports whether it did any.
func (p *Pool) work(worker int) bool {
	worked := false
	for left := p.unclaimed.Load(); left > 0; left = p.unclaimed.Load() {
		if p.unclaimed.CompareAndSwap(left, left-1) {
			p.task.do(int(p.items-left), worker)
			p.unfinished.Add(-1)
			worked = true
		}
	}
	return worked
}

func (p *Pool) run(items int, t task) {
	p.task, p.items = t, int64(items)
	p.unfinished.Store(p.items)
	p.unclaimed.Store(p.items)
	for len(p.wake) < p.helpers {
		p.wake <- struct{}{}
	}
	p.work(0)
	for p.unfinished.Load() > 0 {
		runtime.Gosched()
	}
}

// Loop runs loops on behalf of an owner, who embeds it. A body gets its arguments
// from the owner's fields, since a closure would be allocated on every call.
type Loop[Owner any] struct {
	owner Owner
	body  func(owner Owner, item, worker int)
}

// Run calls body for every item below items, in any order, and waits for all.
// No two calls that overlap in time have the same worker.
func (l *Loop[Owner]) Run(p *Pool, owner Owner, items int, body func(owner Owner, item, worker int)) {
	if p.helpers == 0 || items < 2 {
		for item := range items {
			body(owner, item, 0)
		}
		return
	}
	l.owner, l.body = owner, body
	p.run(items, l)
}

func (l *Loop[Owner]) do(item, worker int) { l.body(l.owner, item, worker) }
