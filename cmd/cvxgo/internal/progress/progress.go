// Package progress shows on a terminal's last line which phases are taking long.
package progress

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/cvxgo/cvxgo/internal/phase"
)

const (
	// quiet is how long a phase runs before it is shown.
	quiet   = 2 * time.Second
	refresh = 250 * time.Millisecond
)

// Display is a writer that keeps the line of progress out of the way of all else that is written.
type Display struct {
	mutex sync.Mutex
	out   io.Writer
	shown int // the length of the line on the screen
}

// New returns a display that shows nothing until [Display.Watch].
func New(out io.Writer) *Display { return &Display{out: out} }

// Watch shows the phases under the context that it returns, in so many columns or, if that is 0, in 80.
func (d *Display) Watch(ctx context.Context, columns int) context.Context {
	board := new(phase.Board)
	go func() {
		for ticks := time.Tick(refresh); ctx.Err() == nil; {
			d.refresh(board, <-ticks, cmp.Or(columns, 80))
		}
	}()
	return phase.WithBoard(ctx, board)
}

func (d *Display) refresh(board *phase.Board, now time.Time, columns int) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	line := board.Line(now.Add(-quiet), now)
	d.show(line[:min(len(line), columns-1)])
}

// show needs no escape sequence, which not every console takes.
func (d *Display) show(line string) {
	if d.shown > 0 || line != "" {
		fmt.Fprintf(d.out, "\r%-*s\r", d.shown, line)
	}
	d.shown = len(line)
}

// Clear takes the line off the screen.
func (d *Display) Clear() { _, _ = d.Write(nil) } // it writes nothing that could be lost

func (d *Display) Write(text []byte) (int, error) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.show("")
	return d.out.Write(text)
}
