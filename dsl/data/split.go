package data

import "strings"

// Two separators that are not characters between cells.
const (
	oneColumn = '\n'
	spaces    = ' '
)

// widest is the most cells that a row may have.
const widest = 1 << 22

// splitter cuts delimited text into rows. Unlike encoding/csv it takes spaces
// around quotes, reports empty lines and copies nothing.
type splitter struct {
	rest      string
	separator byte
	line      int
	// unclosed is the line of a quote that never ends, or 0.
	unclosed int
}

// sample returns at most so many records.
func (s *splitter) sample(most int) []record {
	var records []record
	for r := (record{}); len(records) < most && s.next(&r); r = (record{}) {
		records = append(records, r)
	}
	return records
}

// next reads the next line that has something in it.
func (s *splitter) next(r *record) bool {
	for gap := false; s.rest != ""; gap = true {
		s.line++
		*r = record{cells: r.cells[:0], lineTraits: lineTraits{line: s.line, afterGap: gap, quoted: s.rest[0] == '"'}}
		if s.readRecord(r); r.extent() > 0 {
			return true
		}
	}
	return false
}

func (s *splitter) readRecord(r *record) {
	if s.separator == spaces {
		s.rest = strings.TrimPrefix(s.rest, "# ")
	}
	for {
		if s.separator == spaces {
			s.rest = strings.TrimLeft(s.rest, " \t")
		}
		r.padded = r.padded || len(r.cells) > 0 && strings.HasPrefix(s.rest, " ")
		quoted := strings.HasPrefix(s.rest, `"`)
		c := readCell(s.field())
		r.unquotedNumber = r.unquotedNumber || c.kind == numberCell && !quoted
		if c.kind != blankCell || s.separator != spaces || quoted {
			r.cells = append(r.cells, c)
		}
		if s.rest == "" || len(r.cells) > widest {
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
