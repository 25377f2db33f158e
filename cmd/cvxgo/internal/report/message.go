package report

import (
	"strconv"
	"strings"
)

// Message is an error or a note. Its place may be missing in part or in whole.
type Message struct {
	File         string
	Line, Column int
	// Text is the cause and the way out.
	Text string
	// Shown, if set, is the form for a terminal: the place and the cause, and below
	// them the source line with carets.
	Shown string
}

// Place returns as much of "file:line:column" as is known.
func (m Message) Place() string {
	place := m.File
	if m.Line > 0 {
		place += ":" + strconv.Itoa(m.Line)
		if m.Column > 0 {
			place += ":" + strconv.Itoa(m.Column)
		}
	}
	return place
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
	shown, ok := strings.CutPrefix(m.Shown, place+": ")
	if !ok {
		return head + PlainLines(m.Text) + "\n"
	}
	lines := strings.Split(PlainLines(shown), "\n")
	const caretLine = 2
	if len(lines) > caretLine {
		if at := strings.IndexByte(lines[caretLine], '^'); at >= 0 {
			lines[caretLine] = lines[caretLine][:at] + style.Paint(look, lines[caretLine][at:])
		}
	}
	return head + strings.Join(lines, "\n") + "\n"
}
