package data

import (
	"math"
	"strings"
)

// row is a line of a table that has something in it.
type row struct {
	cells []cell
	line  int
	// afterGap is set if an empty row stands above this one.
	afterGap bool
	// padded is set if a cell starts with a space, as words after a comma do.
	padded bool
}

var noCell = cell{value: math.NaN()}

func (r *row) at(j int) *cell {
	if j < len(r.cells) {
		return &r.cells[j]
	}
	return &noCell
}

// extent counts the cells up to the last one that is not blank.
func (r *row) extent() int {
	n := len(r.cells)
	for n > 0 && r.cells[n-1].kind == blankCell {
		n--
	}
	return n
}

// Two separators that are not characters between cells.
const (
	oneColumn = '\n'
	spaces    = ' '
)

// splitter cuts delimited text into rows. Unlike encoding/csv it takes spaces
// around quotes, reports empty lines and copies nothing.
type splitter struct {
	rest      string
	separator byte
	line      int
	// unclosed is the line of a quote that never ends, or 0.
	unclosed int
}

// rows returns at most so many rows, leaving out the empty ones.
func (s *splitter) rows(most int) []row {
	var rows []row
	var store []cell
	gap, width := false, 0
	for s.rest != "" && len(rows) < most {
		if cap(store)-len(store) <= width {
			store = make([]cell, 0, width+min(len(s.rest)/2+1, 2048))
		}
		s.line++
		r := row{line: s.line, afterGap: gap, cells: store[len(store):]}
		s.readRow(&r)
		if gap = r.extent() == 0; gap {
			continue
		}
		width = len(r.cells)
		store = store[:min(len(store)+width, cap(store))]
		r.cells = r.cells[:width:width]
		rows = append(rows, r)
	}
	return rows
}

func (s *splitter) readRow(r *row) {
	if s.separator == spaces {
		s.rest = strings.TrimPrefix(s.rest, "# ")
	}
	for {
		if s.separator == spaces {
			s.rest = strings.TrimLeft(s.rest, " \t")
		}
		r.padded = r.padded || len(r.cells) > 0 && strings.HasPrefix(s.rest, " ")
		c := readCell(s.field())
		if c.kind != blankCell || s.separator != spaces {
			r.cells = append(r.cells, c)
		}
		if s.rest == "" {
			return
		}
		ended := s.rest[0] == '\n'
		if s.rest = s.rest[1:]; ended {
			return
		}
	}
}

// field consumes a field, up to its separator or line end.
func (s *splitter) field() string {
	if text, ok := s.quotedField(); ok {
		return text
	}
	rest, separator, end := s.rest, s.separator, 0
	for end < len(rest) && !ends(rest[end], separator) {
		end++
	}
	s.rest = rest[end:]
	return rest[:end]
}

func ends(b, separator byte) bool {
	return b == separator || b == '\n' || b == '\t' && separator == spaces
}

// quotedField consumes a field if the whole of it stands in quotes.
func (s *splitter) quotedField() (string, bool) {
	if s.rest == "" || s.rest[0] != '"' && s.rest[0] != ' ' && s.rest[0] != '=' {
		return "", false
	}
	// Spreadsheets are given ="007" to keep a cell as it is.
	body, ok := strings.CutPrefix(strings.TrimPrefix(strings.TrimLeft(s.rest, " "), "="), `"`)
	if !ok {
		return "", false
	}
	end := closingQuote(body)
	if end >= 0 {
		after := body[end+1:]
		if s.separator != spaces {
			after = strings.TrimLeft(after, " ")
		}
		if after == "" || ends(after[0], s.separator) {
			s.rest = after
			s.line += strings.Count(body[:end], "\n")
			return strings.ReplaceAll(body[:end], `""`, `"`), true
		}
	}
	if s.unclosed == 0 && (end < 0 || strings.Contains(body[:end], "\n")) {
		s.unclosed = s.line
	}
	return "", false
}

func closingQuote(s string) int {
	for from := 0; ; from += 2 {
		at := strings.IndexByte(s[from:], '"')
		if at < 0 {
			return -1
		}
		if from += at; !strings.HasPrefix(s[from:], `""`) {
			return from
		}
	}
}
