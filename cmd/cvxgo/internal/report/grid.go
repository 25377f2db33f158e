package report

import (
	"strings"

	"github.com/rivo/uniseg"
)

// Grid is a table of text. In a column of numbers the decimal points line up.
type Grid struct {
	// Header may be nil.
	Header []string
	// A row with fewer cells than the first is a remark, which spans the columns.
	Rows [][]string
	// Numeric marks the columns of numbers, which are set to the right.
	Numeric []bool
	Indent  string
}

// Text returns the table with a line end after each row.
func (g *Grid) Text(style Style) string {
	rows := make([][]string, 0, len(g.Rows)+1)
	if g.Header != nil {
		rows = append(rows, g.Header)
	}
	rows = append(rows, g.Rows...)
	if len(rows) == 0 {
		return ""
	}
	columns := len(rows[0])
	var full [][]string
	for i, row := range rows {
		rows[i] = make([]string, len(row))
		for j, cell := range row {
			rows[i][j] = Plain(cell)
		}
		if len(row) == columns {
			full = append(full, rows[i])
		}
	}
	for j := range columns {
		g.align(full, j)
	}
	var b strings.Builder
	for i, row := range rows {
		line := strings.TrimRight(strings.Join(row, "  "), " ")
		if i == 0 && g.Header != nil {
			line = style.Paint(Bold, line)
		} else if len(row) < columns {
			line = style.Paint(Faint, line)
		}
		b.WriteString(strings.TrimRight(g.Indent+line, " ") + "\n")
	}
	return b.String()
}

func (g *Grid) align(rows [][]string, j int) {
	numeric := j < len(g.Numeric) && g.Numeric[j]
	if numeric {
		body := rows
		if g.Header != nil {
			body = rows[1:]
		}
		longest := 0
		for _, row := range body {
			longest = max(longest, tail(row[j]))
		}
		for _, row := range body {
			row[j] += strings.Repeat(" ", longest-tail(row[j]))
		}
	}
	width := 0
	for _, row := range rows {
		width = max(width, uniseg.StringWidth(row[j]))
	}
	for _, row := range rows {
		if padding := strings.Repeat(" ", width-uniseg.StringWidth(row[j])); numeric {
			row[j] = padding + row[j]
		} else {
			row[j] += padding
		}
	}
}

// tail counts the characters of a number from its point or exponent on.
func tail(number string) int {
	if at := strings.IndexAny(number, ".e"); at >= 0 {
		return len(number) - at
	}
	return 0
}
