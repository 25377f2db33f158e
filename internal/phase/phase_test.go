package phase

import (
	"context"
	"errors"
	"testing"
	"time"
)

func TestAwaitLeavesWorkThatCannotStop(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	release := make(chan struct{})
	defer close(release)
	_, err := Await(ctx, "waiting", func() (int, error) {
		cancel()
		<-release
		return 1, nil
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestOtherPanicsReachTheCaller(t *testing.T) {
	defer func() {
		if cause := recover(); cause != "fault" {
			t.Errorf("recovered %v", cause)
		}
	}()
	_, _ = Await(t.Context(), "failing", func() (int, error) { panic("fault") })
}

func TestBoardListsLongPhasesFromTheOutermost(t *testing.T) {
	board := new(Board)
	ctx, start := WithBoard(t.Context(), board), time.Now()
	var early, late string
	_ = Run(ctx, "outer", func(outer *Phase) {
		outer.Report("1 of 2")
		_ = Run(ctx, "inner", func(inner *Phase) {
			outer.Start, inner.Start = start.Add(-time.Hour), start.Add(-time.Minute)
			early, late = board.Line(start.Add(-time.Hour/2), start), board.Line(start, start)
		})
	})
	if early != "outer: 1 of 2 (3600 s)" || late != early+"; inner (60 s)" || board.Line(start, start) != "" {
		t.Errorf("got %q and %q", early, late)
	}
}
