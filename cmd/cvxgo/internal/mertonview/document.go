// Package mertonview shows plans and simulations as text, JSON, CSV and HTML. Text
// and HTML are two renderings of one document, so they always say the same.
package mertonview

import (
	"cmp"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
)

// Document is a report for a person.
type Document struct {
	Title string
	// Warning, if any, comes before all else.
	Warning string
	// Figures are the headline numbers.
	Figures  []figure
	Sections []section
}

type figure struct{ Label, Value, Unit string }

// known leaves out the figures that have no value, as when the objective ignores consumption.
func known(figures ...figure) []figure {
	return slices.DeleteFunc(figures, func(f figure) bool { return f.Value == unknown })
}

// A section has some of each part, in this order.
type section struct {
	Title  string
	Lead   string
	Charts []chart
	Table  *table
	Notes  []string
	// PageOnly keeps it off the terminal, Folded closes it until it is clicked, and Tall keeps its table from scrolling.
	PageOnly, Folded, Tall bool
}

type table struct {
	Header  []string
	Numeric []bool
	Rows    [][]string
	// step, if above 1, is that between the rows that a terminal shows. A page scrolls instead.
	step int
}

// addColumn adds a column of numbers. Rows past the end of its cells stay empty.
func (t *table) addColumn(name string, cells []string) {
	if t.Header == nil {
		t.Rows = make([][]string, len(cells))
	}
	t.Header, t.Numeric = append(t.Header, name), append(t.Numeric, true)
	for i := range t.Rows {
		t.Rows[i] = append(t.Rows[i], "")
		if i < len(cells) {
			t.Rows[i][len(t.Header)-1] = cells[i]
		}
	}
}

func (t *table) text(style report.Style) string {
	grid := report.Grid{Header: t.Header, Numeric: t.Numeric, Indent: "  "}
	for i, row := range t.Rows {
		if i%max(t.step, 1) == 0 || i == len(t.Rows)-1 {
			grid.Rows = append(grid.Rows, row)
		}
	}
	if len(grid.Rows) < len(t.Rows) {
		return grid.Text(style) + "  The table is shortened; --full shows every period.\n"
	}
	return grid.Text(style)
}

// Text renders the document for a terminal.
func (d *Document) Text(style report.Style) string {
	var b strings.Builder
	width := min(cmp.Or(style.Width, 100), 100)
	b.WriteString(style.Paint(report.Bold, d.Title) + "\n")
	if d.Warning != "" {
		b.WriteString(style.Paint(report.Yellow, report.Wrap(report.Plain(d.Warning), "", width)) + "\n")
	}
	figures := report.Grid{Indent: "  "}
	for _, f := range d.Figures {
		figures.Rows = append(figures.Rows, []string{f.Label, f.Value + " " + f.Unit})
	}
	b.WriteString(figures.Text(style))
	for _, s := range d.Sections {
		if s.PageOnly {
			continue
		}
		b.WriteString("\n" + style.Paint(report.Bold, s.Title) + "\n")
		if s.Lead != "" {
			b.WriteString(report.Wrap(report.Plain(s.Lead), "  ", width) + "\n")
		}
		if s.Table != nil {
			b.WriteString(s.Table.text(style))
		}
		for _, note := range s.Notes {
			b.WriteString(report.Wrap(report.Plain(note), "  ", width) + "\n")
		}
	}
	return b.String()
}
