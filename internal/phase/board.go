package phase

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"
)

// Board lists the phases that are running under a context, for a display of progress.
type Board struct {
	mutex   sync.Mutex
	running []*Phase // the outermost first
}

type boardKey struct{}

// WithBoard returns a context whose phases go on the board, or on none if that is nil.
func WithBoard(ctx context.Context, b *Board) context.Context {
	return context.WithValue(ctx, boardKey{}, b)
}

func (b *Board) add(p *Phase) {
	if b != nil {
		b.mutex.Lock()
		defer b.mutex.Unlock()
		b.running = append(b.running, p)
	}
}

func (b *Board) remove(p *Phase) {
	if b != nil {
		b.mutex.Lock()
		defer b.mutex.Unlock()
		b.running = slices.DeleteFunc(b.running, func(q *Phase) bool { return q == p })
	}
}

// IsShown reports whether anyone reads what [Phase.Report] is told.
func (p *Phase) IsShown() bool { return p != nil && p.board != nil }

// Report says how far the work has come, such as "40%".
func (p *Phase) Report(progress string) {
	if p.IsShown() {
		p.progress.Store(&progress)
	}
}

// Line describes the phases that began before a time, such as "ordering: 40% (3 s)", or is "".
func (b *Board) Line(before, now time.Time) string {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	var parts []string
	for _, p := range b.running {
		if p.Start.Before(before) {
			text := p.Name
			if progress := p.progress.Load(); progress != nil {
				text += ": " + *progress
			}
			parts = append(parts, fmt.Sprintf("%s (%.0f s)", text, now.Sub(p.Start).Seconds()))
		}
	}
	return strings.Join(parts, "; ")
}
