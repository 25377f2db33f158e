// Package mertonview shows plans and simulations as text, JSON, CSV and HTML. Text
// and HTML are two renderings of one document, so they always say the same.
package mertonview

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
)

// Document is a report for a person.
type Document struct {
	Title string
	// Lead follows the title, and then the warnings come before all else.
	Lead     string
	Warnings []string
	// Figures are the headline numbers.
	Figures []figure
	// Notes say how to read them.
	Notes    []string
	Sections []section
}

const inTodaysMoney = "All amounts are in today's money."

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
	// brief, if any, is a header that fits a terminal, which then spells it out below the table.
	brief []string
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

func (t *table) text(style report.Style, width int) string {
	grid, legend := report.Grid{Header: t.Header, Numeric: t.Numeric, Indent: "  "}, []string(nil)
	for j, name := range t.brief {
		if grid.Header = t.brief; name != t.Header[j] {
			legend = append(legend, name+": "+t.Header[j]+".")
		}
	}
	for i, row := range t.Rows {
		if i%max(t.step, 1) == 0 || i == len(t.Rows)-1 {
			grid.Rows = append(grid.Rows, row)
		}
	}
	if len(grid.Rows) < len(t.Rows) {
		legend = append(legend, "The table is shortened; --full shows every period.")
	}
	return grid.Text(style) + paragraph(strings.Join(legend, " "), width)
}

func paragraph(text string, width int) string {
	if text == "" {
		return ""
	}
	return report.Wrap(report.Plain(text), "  ", width) + "\n"
}

// figuresText wraps each figure beside its label.
func figuresText(figures []figure, style report.Style, width int) string {
	const margins, leastRoom = 6, 30
	grid, longest := report.Grid{Indent: "  "}, 0
	for _, f := range figures {
		longest = max(longest, utf8.RuneCountInString(f.Label))
	}
	for _, f := range figures {
		label := f.Label
		for line := range strings.SplitSeq(report.Wrap(report.Plain(f.Value+" "+f.Unit), "", max(width-longest-margins, leastRoom)), "\n") {
			grid.Rows, label = append(grid.Rows, []string{label, line}), ""
		}
	}
	return grid.Text(style)
}

// Text renders the document for a terminal.
func (d *Document) Text(style report.Style) string {
	var b strings.Builder
	width := min(cmp.Or(style.Width, 100), 100)
	b.WriteString(style.Paint(report.Bold, d.Title) + "\n")
	b.WriteString(report.Wrap(report.Plain(d.Lead), "", width) + "\n")
	for _, warning := range d.Warnings {
		b.WriteString("\n" + style.Paint(report.Yellow, report.Wrap(report.Plain("Warning: "+warning), "", width)) + "\n")
	}
	b.WriteString("\n" + figuresText(d.Figures, style, width) + paragraph(strings.Join(d.Notes, " "), width))
	for _, s := range d.Sections {
		if s.PageOnly {
			continue
		}
		b.WriteString("\n" + style.Paint(report.Bold, s.Title) + "\n")
		b.WriteString(paragraph(s.Lead, width))
		if s.Table != nil {
			b.WriteString(s.Table.text(style, width))
		}
		for _, note := range s.Notes {
			b.WriteString(paragraph(note, width))
		}
	}
	return b.String()
}
