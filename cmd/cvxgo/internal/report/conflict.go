package report

import (
	"cmp"
	"slices"
	"strings"
)

// Conflict is a set of constraints that cannot hold together.
type Conflict struct {
	Members []Member
	// Minimal says that the rest can hold if any one member is left out.
	Minimal bool
	// Give says how far one of them would have to move. It may be nil.
	Give *Give
	// Explanation says all this in a few lines.
	Explanation string
}

// Member is one constraint, or one entry of it.
type Member struct {
	Name, File string
	Line       int
	Index      []int
}

// Title returns the name with the index, as in "floor[3]".
func (m Member) Title() string {
	title := cmp.Or(m.Name, "(unnamed)")
	if len(m.Index) > 0 {
		title += string(appendList(nil, m.Index, appendInt))
	}
	return title
}

// Give is the amount by which loosening a member's constraint would end the conflict.
type Give struct {
	Member
	Amount float64
	// Suffices says that the whole problem would then be feasible.
	Suffices bool
}

// Text returns the explanation, and the place of each constraint in it.
func (c *Conflict) Text(style Style) string {
	g := Grid{Indent: "  "}
	for rest := c.Members; len(rest) > 0; {
		first := rest[0]
		n := slices.IndexFunc(rest, func(m Member) bool { return m.Name != first.Name || m.File != first.File || m.Line != first.Line })
		if n < 0 {
			n = len(rest)
		}
		title := first.Title()
		if n > 1 {
			title = Member{Name: first.Name}.Title() + ", " + Count(n, "entry")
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
