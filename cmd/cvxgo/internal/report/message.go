package report

import (
	"strings"

	"github.com/cvxgo/cvxgo/internal/diag"
)

// Message is an error or a note. Its place may be missing in part or in whole.
type Message struct {
	File         string
	Line, Column int
	// Text is the cause and the way out.
	Text string
	// Excerpt, if set, replaces Text on a terminal: the cause, and below it the source line with carets.
	Excerpt string
}

// Place returns as much of "file:line:column" as is known.
func (m Message) Place() string {
	return diag.Place{File: m.File, Line: m.Line, Column: m.Column}.String()
}

// Render returns the message with a line end. The kind, such as "note", is empty for an error.
func (m Message) Render(kind string, style Style) string {
	look, place := Red, Plain(m.Place())
	if place == "" {
		place = "cvxgo"
	}
	head := style.Paint(Bold, place+":") + " "
	if kind != "" {
		look = Yellow
		head += style.Paint(look, kind+":") + " "
	}
	if m.Excerpt == "" {
		return head + PlainLines(m.Text) + "\n"
	}
	lines := strings.Split(PlainLines(m.Excerpt), "\n")
	const caretLine = 2
	if len(lines) > caretLine {
		if at := strings.IndexByte(lines[caretLine], '^'); at >= 0 {
			lines[caretLine] = lines[caretLine][:at] + style.Paint(look, lines[caretLine][at:])
		}
	}
	return head + strings.Join(lines, "\n") + "\n"
}
