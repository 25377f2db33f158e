package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/dsl"
)

// Conflict is a set of constraints that cannot hold together.
type Conflict struct {
	dsl.Conflict
	// Explanation says it all in a few lines.
	Explanation string
}

// Title returns a member's name with the index, as in "floor[3]".
func Title(m dsl.ConflictMember) string {
	title := cmp.Or(m.Name, "(unnamed)")
	if len(m.Index) > 0 {
		title += string(appendList(nil, m.Index, appendInt))
	}
	return title
}

// Text returns the explanation, and the place of each constraint in it.
func (c *Conflict) Text(style Style) string {
	g := Grid{Indent: "  "}
	for rest := c.Members; len(rest) > 0; {
		first := rest[0]
		n := slices.IndexFunc(rest, func(m dsl.ConflictMember) bool {
			return m.Name != first.Name || m.File != first.File || m.Line != first.Line
		})
		if n < 0 {
			n = len(rest)
		}
		title := Title(first)
		if n > 1 {
			title = Title(dsl.ConflictMember{Name: first.Name}) + ", " + Count(n, "entry")
		}
		g.Rows, rest = append(g.Rows, []string{title, Message{File: first.File, Line: first.Line}.Place()}), rest[n:]
	}
	if n := len(g.Rows); n > mostRows && !style.Full {
		g.Rows = append(g.Rows[:mostRows-1], []string{"… " + Count(n-mostRows+1, "more constraint") + "; --full lists them"})
	}
	text := "\n" + style.Paint(Bold, "Conflict") + "\n  " + strings.ReplaceAll(PlainLines(c.Explanation), "\n", "\n  ") + "\n"
	if g.Rows != nil {
		text += "\n" + g.Text(style)
	}
	return text
}
