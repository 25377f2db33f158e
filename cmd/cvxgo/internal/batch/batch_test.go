package batch

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/cvxgo/cvxgo/internal/memory"
	"github.com/cvxgo/cvxgo/internal/phase"
)

func reciprocals() Job[Float] {
	return func(_ context.Context, i int) (Float, error) { return Float(1 / float64(i)), nil }
}

func TestRunKeepsTheOrder(t *testing.T) {
	for threads := range 4 {
		items, err := Run(t.Context(), 3, Options{Threads: threads}, reciprocals)
		if got := fmt.Sprint(items); got != "[{0 +Inf} {1 1} {2 0.5}]" || err != nil {
			t.Errorf("%d threads: got %s, %v", threads, got, err)
		}
	}
}

func TestRunShowsItsProgress(t *testing.T) {
	board := new(phase.Board)
	lines, err := Run(phase.WithBoard(t.Context(), board), 3, Options{Threads: 1, Units: "points"}, func() Job[string] {
		return func(context.Context, int) (string, error) {
			return board.Line(time.Now().Add(time.Hour), time.Now()), nil
		}
	})
	if err != nil || !strings.HasPrefix(lines[2].Value, "points: 2 of 3, about ") {
		t.Errorf("got %v, %v", lines, err)
	}
}

func TestRunReportsWhatIsFinished(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	items, err := Run(ctx, 100, Options{Threads: 1}, func() Job[int] {
		return func(ctx context.Context, i int) (int, error) {
			if i == 2 {
				cancel()
			}
			return i, ctx.Err()
		}
	})
	if fmt.Sprint(items) != "[{0 0} {1 1}]" || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, %v", items, err)
	}
}

func TestRunReturnsTheFirstError(t *testing.T) {
	_, err := Run(t.Context(), 100, Options{}, func() Job[int] {
		return func(_ context.Context, i int) (int, error) {
			if i >= 7 {
				return 0, fmt.Errorf("job %d", i)
			}
			return i, nil
		}
	})
	if err == nil || err.Error() != "job 7" {
		t.Errorf("got %v", err)
	}
}

func writeShard(t *testing.T, shard Shard, change func(*Part[string, Float])) string {
	t.Helper()
	const total = 5
	items, err := Run(t.Context(), total, Options{Shard: shard}, reciprocals)
	part := Part[string, Float]{Kind: "test", Shard: shard, Total: total, Identity: Identity{"the seed": "1"}, Header: "h", Items: items}
	if change != nil {
		change(&part)
	}
	content, encodeErr := part.Encode()
	path := filepath.Join(t.TempDir(), "shard.json")
	if err := errors.Join(err, encodeErr, os.WriteFile(path, content, 0o600)); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestMergedShardsAreTheWhole(t *testing.T) {
	for _, count := range []int{1, 2, 5, 7} {
		var paths []string
		for i := count; i > 0; i-- {
			paths = append(paths, writeShard(t, Shard{i, count}, nil))
		}
		merged, err := Merge(paths, 0)
		if err != nil {
			t.Fatal(err)
		}
		header, items, err := Decode[string, Float](merged)
		want := []Item[Float]{{0, Float(math.Inf(1))}, {1, 1}, {2, 0.5}, {3, 1.0 / 3}, {4, 0.25}}
		if header != "h" || fmt.Sprint(items) != fmt.Sprint(want) || err != nil {
			t.Errorf("%d shards: got %v, %v", count, items, err)
		}
	}
}

func TestMergeRefuses(t *testing.T) {
	type part = Part[string, Float]
	first := writeShard(t, Shard{1, 2}, nil)
	for want, paths := range map[string][]string{
		"missing: 2/2":          {first},
		"shard 1/2 is repeated": {first, first},
		"number of shards":      {first, writeShard(t, Shard{2, 3}, nil)},
		"differ in the seed":    {first, writeShard(t, Shard{2, 2}, func(p *part) { p.Identity["the seed"] = "2" })},
		"their columns":         {first, writeShard(t, Shard{2, 2}, func(p *part) { p.Header = "other" })},
		"has 1 of its 2":        {first, writeShard(t, Shard{2, 2}, func(p *part) { p.Items = p.Items[:1] })},
		"does not belong":       {first, writeShard(t, Shard{2, 2}, func(p *part) { p.Items[0].Index = 0 })},
		"not a shard":           {first, "batch_test.go"},
	} {
		if _, err := Merge(paths, 0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAJobThatLacksMemoryRunsAgainAlone(t *testing.T) {
	var running, tries atomic.Int64
	job := func(_ context.Context, index int) (int, error) {
		defer running.Add(-1)
		others := running.Add(1) - 1
		runtime.Gosched()
		if index == 9 || index == 3 && (tries.Add(1) == 1 || others > 0) {
			return -1, &memory.Error{}
		}
		return index, nil
	}
	items, err := Run(t.Context(), 10, Options{KeepsRefused: true}, func() Job[int] { return job })
	if err != nil || items[3].Value != 3 || items[9].Value != -1 {
		t.Errorf("got %v, %v", items, err)
	}
	if _, err := Run(t.Context(), 10, Options{}, func() Job[int] { return job }); !errors.Is(err, memory.ErrOutOfMemory) {
		t.Errorf("got %v", err)
	}
}
