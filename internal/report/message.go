package report

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/rivo/uniseg"
)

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

// Whole returns the cause and the way out as one text.
func (m Message) Whole() string {
	text := m.Text
	if m.Mark != "" && !strings.Contains(text, m.Mark) {
		text += ": " + m.Mark
	}
	if m.Hint != "" {
		text += "; " + m.Hint
	}
	return text
}

// Render returns the message with its source line underlined. The kind, such as
// "note", is left out for an error.
func (m Message) Render(kind string, style Style) string {
	look, head := Red, Plain(m.Place())
	if head == "" {
		head = "cvxgo"
	}
	head = style.Paint(Bold, head+":") + " "
	if kind != "" {
		look = Yellow
		head += style.Paint(look, kind+":") + " "
	}
	if m.Source == "" {
		return head + PlainLines(m.Whole()) + "\n"
	}
	number := fmt.Sprintf("%5d", m.Line)
	margin := strings.Repeat(" ", len(number))
	before, marked, after := m.excerpt()
	text := head + PlainLines(m.Text) + "\n" + number + " | " + before + marked + after + "\n"
	if m.Column > 0 {
		carets := strings.Repeat("^", max(1, uniseg.StringWidth(marked))) + " " + PlainLines(m.Mark)
		text += margin + " | " + strings.Repeat(" ", uniseg.StringWidth(before)) + style.Paint(look, strings.TrimSpace(carets)) + "\n"
	}
	if m.Hint != "" {
		text += margin + " = " + PlainLines(m.Hint) + "\n"
	}
	return text
}

// excerpt cuts the source line around the marked part, and shortens a long one.
func (m Message) excerpt() (before, marked, after string) {
	const context = 100
	line := []rune(m.Source)
	from := min(max(m.Column-1, 0), len(line))
	to := min(from+max(m.Width, 0), len(line))
	before, marked, after = string(line[:from]), string(line[from:to]), string(line[to:])
	if from > context {
		before = "…" + string(line[from-context/2:from])
	}
	if to-from > context {
		marked = string(line[from:from+context]) + "…"
		after = ""
	} else if len(line)-to > context {
		after = string(line[to:to+context/2]) + "…"
	}
	return PlainLines(before), PlainLines(marked), PlainLines(after)
}
