// Package batch runs many independent jobs on all cores, or a shard of them on each
// of several machines, with a result that does not depend on how they were divided.
package batch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cvxgo/cvxgo/internal/memory"
	"github.com/cvxgo/cvxgo/internal/phase"
)

// Options say how a batch is run.
type Options struct {
	// Threads bounds the jobs that run at once; 0 means GOMAXPROCS.
	Threads int
	// Shard picks the jobs; the zero Shard is all of them.
	Shard Shard
	// Units names the jobs in the line of progress.
	Units string
	// KeepsRefused takes the value of a job that lacks memory even when it runs alone, in place of its error.
	KeepsRefused bool
}

// Item is the result of one job.
type Item[T any] struct {
	Index int `json:"index"`
	Value T   `json:"value"`
}

// Job computes the result with the given index. It must depend on nothing else.
type Job[T any] func(ctx context.Context, index int) (T, error)

// Run does the shard's part of the jobs 0 … total−1 and returns their results in
// order. Each thread calls newJob once, so a job may keep memory between calls.
//
// A job that is cut short by the context must return an error. Run then returns the
// results that were finished, and the context's error. Any other error ends the run
// too, and the one with the lowest index is returned.
func Run[T any](ctx context.Context, total int, options Options, newJob func() Job[T]) (items []Item[T], err error) {
	ended := phase.Run(ctx, options.Units, func(within *phase.Phase) {
		items, err = run(phase.WithBoard(ctx, nil), within, total, options, newJob) // The jobs' own phases are not shown.
	})
	return items, cmp.Or(ended, err)
}

func run[T any](ctx context.Context, within *phase.Phase, total int, options Options, newJob func() Job[T]) ([]Item[T], error) {
	count := options.Shard.Size(total)
	items, errs, done := make([]Item[T], count), make([]error, count), make([]bool, count)
	threads := runtime.GOMAXPROCS(0)
	if options.Threads > 0 {
		threads = min(threads, options.Threads)
	}
	var next, ended atomic.Int64
	var failed atomic.Bool
	// Jobs share the memory. One that lacks it runs again while the others wait.
	var turn sync.RWMutex
	var workers sync.WaitGroup
	for range min(threads, count) {
		workers.Go(func() {
			job := newJob()
			for ctx.Err() == nil && !failed.Load() {
				k := int(next.Add(1) - 1)
				if k >= count {
					return
				}
				items[k].Index = options.Shard.job(k)
				turn.RLock()
				items[k].Value, errs[k] = job(ctx, items[k].Index)
				if turn.RUnlock(); errors.Is(errs[k], memory.ErrOutOfMemory) {
					turn.Lock()
					items[k].Value, errs[k] = newJob()(ctx, items[k].Index)
					turn.Unlock()
				}
				if options.KeepsRefused && errors.Is(errs[k], memory.ErrOutOfMemory) {
					errs[k] = nil
				}
				if done[k] = errs[k] == nil; !done[k] {
					failed.Store(true)
				}
				report(within, int(ended.Add(1)), count)
			}
		})
	}
	workers.Wait()

	finished := items[:0]
	for k, item := range items {
		if done[k] {
			finished = append(finished, item)
		}
	}
	if len(finished) == count {
		return finished, nil
	}
	for _, err := range errs {
		if err != nil && !errors.Is(err, ctx.Err()) {
			return finished, err
		}
	}
	return finished, ctx.Err()
}

// report tells a terminal how many jobs are finished, and guesses the time left.
func report(within *phase.Phase, finished, count int) {
	if within.IsShown() {
		left := time.Since(within.Start).Seconds() / float64(finished) * float64(count-finished)
		within.Report(fmt.Sprintf("%d of %d, about %v left", finished, count, time.Duration(left)*time.Second))
	}
}
