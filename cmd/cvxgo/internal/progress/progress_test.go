package progress

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/cvxgo/cvxgo/internal/phase"
)

func TestLineAppearsLateAndMakesWay(t *testing.T) {
	var screen strings.Builder
	d, board := New(&screen), new(phase.Board)
	_ = phase.Run(phase.WithBoard(t.Context(), board), "ordering", func(p *phase.Phase) {
		d.refresh(board, p.Start.Add(time.Second), 80)
		d.refresh(board, p.Start.Add(3*time.Second), 80)
		fmt.Fprint(d, "log\n")
		d.Clear()
	})
	if want := "\rordering (3 s)\r\r              \rlog\n"; screen.String() != want {
		t.Errorf("got %q, want %q", screen.String(), want)
	}
}
