package data

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/internal/nearest"
	"github.com/cvxgo/cvxgo/internal/seq"
	"github.com/cvxgo/cvxgo/internal/textfile"
)

// Table is the data rows of a file, without its titles and footers. Columns are
// numbered from 0 as they stand in the file. Goroutines may share a Table.
type Table struct {
	file, sheet string
	separator   byte
	header      []string
	headerLine  int
	rows        []row
	columns     []column
	labelColumn int
	notes       []*Error
	evidence
}

type column struct {
	counts [textCell + 1]int
	evidence
}

// ReadTable reads delimited text or an .xlsx workbook, gzipped or not. The name is
// for messages. A file that unpacks to more than maxBytes (0 means 1 GiB) is
// refused. Expected column names, if given, help to tell the header from titles.
func ReadTable(name string, content []byte, maxBytes int64, expected ...string) (*Table, error) {
	t := &Table{file: name}
	rows, err := t.readRows(content, textfile.Limit(maxBytes))
	if err == nil {
		err = t.arrange(rows, expected)
	}
	if err != nil {
		return nil, inFile(name, err)
	}
	return t, nil
}

func (t *Table) readRows(content []byte, limit int64) ([]row, error) {
	content, err := textfile.Unpack(content, limit)
	if err != nil {
		return nil, err
	}
	if isZip(content) {
		return t.readWorkbook(content, limit)
	}
	text, err := textfile.Decode(content)
	if err != nil {
		return nil, err
	}
	if textfile.LooksMisread(content) {
		t.note(0, "the file is not UTF-8 and is read as Windows-1252, which seems to garble its text; save it as UTF-8")
	}
	if start := strings.ToLower(text[:min(len(text), 15)]); strings.HasPrefix(start, "<!doctype") ||
		strings.HasPrefix(start, "<html") || strings.HasPrefix(start, "<?xml") {
		return nil, &Error{File: t.file, Message: "this is a web page or XML, not a table; save the table as .csv or .xlsx"}
	}
	const bytesPerCell, bytesPerRow = 56, 120
	if err := textfile.CheckMemory(text, bytesPerCell, bytesPerRow); err != nil {
		return nil, err
	}
	return t.splitText(textfile.Unfence(text), limit)
}

// Notes lists what the user should hear of, such as a totals row that was left out.
func (t *Table) Notes() []*Error { return slices.Clone(t.notes) }

// Header returns a name for each column, "" where the header row has none. It is
// nil if the table has no header row.
func (t *Table) Header() []string { return slices.Clone(t.header) }

func (t *Table) name(j int) string {
	if j < len(t.header) {
		return t.header[j]
	}
	return ""
}

// Find returns the column with the given name, or else the one that has it in
// another letter case, or else -1. It is an error if several do.
func (t *Table) Find(name string) (int, error) {
	name = label(name)
	for _, same := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		found := -1
		for j, candidate := range t.header {
			if name == "" || !same(candidate, name) {
				continue
			}
			if found >= 0 {
				return -1, &Error{t.file, t.headerLine, j + 1, fmt.Sprintf("%s is ambiguous: column %s is named %s and column %s is named %s; rename one",
					quote(name), letters(found), quote(t.header[found]), letters(j), quote(candidate))}
			}
			found = j
		}
		if found >= 0 {
			return found, nil
		}
	}
	return -1, nil
}

// Lookup is like [Table.Find], but a missing column is an error with the nearest match.
func (t *Table) Lookup(name string) (int, error) {
	j, err := t.Find(name)
	if j >= 0 || err != nil {
		return j, err
	}
	advice := "its columns are " + quoteSome(t.header)
	if t.header == nil {
		advice = "it has no header row"
	} else if match, ok := nearest.Match(name, t.header); ok && match != "" {
		advice = "did you mean " + quote(match) + "?"
	}
	return -1, &Error{t.file, t.headerLine, 0, fmt.Sprintf("the table has no column %s; %s", quote(name), advice)}
}

// IsText reports whether column j holds more text than numbers.
func (t *Table) IsText(j int) bool {
	return t.has(j) && t.columns[j].counts[textCell] > t.columns[j].counts[numberCell]
}

func (t *Table) has(j int) bool { return j >= 0 && j < len(t.columns) }

func (t *Table) isEmpty(j int) bool {
	n := t.columns[j].counts
	return n[numberCell]+n[wordCell]+n[textCell] == 0
}

// Texts returns the cells of column j as they are written.
func (t *Table) Texts(j int) []string {
	if !t.has(j) {
		return nil
	}
	return seq.Make(len(t.rows), func(i int) string { return label(t.rows[i].at(j).text) })
}

// LabelColumn returns the column that labels the rows, or -1.
func (t *Table) LabelColumn() int { return t.labelColumn }

// LabelledFor returns the table with its rows labelled for a set: by the column
// that is named like the set, or else by the column of text that holds most of its
// labels, which may be nil. Without such a column it returns t.
func (t *Table) LabelledFor(set string, labels []string) *Table {
	wanted := make(map[string]bool, len(labels))
	for _, l := range labels {
		wanted[l] = true
	}
	best, most := t.labelColumn, 0
	for j := range t.columns {
		name := t.name(j)
		named := name != "" && (strings.EqualFold(name, set) || strings.EqualFold(name+"s", set))
		if !named && !t.IsText(j) {
			continue
		}
		score := 0
		for _, text := range t.Texts(j) {
			if wanted[text] {
				score += 2
			}
		}
		switch {
		case !t.IsText(j) && isCount(labels) && score < 2*len(labels):
			continue // These labels stand for none, and the column is data.
		case named && (t.IsText(j) || score > 0), name == set && labels == nil:
			score++
		}
		if score > most {
			best, most = j, score
		}
	}
	if best == t.labelColumn {
		return t
	}
	view := *t
	view.labelColumn = best
	return &view
}

// isCount reports whether there are labels, and they are "0", "1" and so on.
func isCount(labels []string) bool {
	for i, label := range labels {
		if label != strconv.Itoa(i) {
			return false
		}
	}
	return len(labels) > 0
}

// letters names a column as spreadsheets do.
func letters(j int) string {
	if j < 26 {
		return string(rune('A' + j))
	}
	return letters(j/26-1) + letters(j%26)
}

// cellError names a cell by its address and by its labels.
func (t *Table) cellError(i, j int, message string) *Error {
	r := &t.rows[i]
	var names []string
	if t.sheet != "" {
		names = append(names, "sheet "+quote(t.sheet))
	}
	if t.labelColumn >= 0 && t.labelColumn != j {
		names = append(names, "row "+quote(r.at(t.labelColumn).text))
	}
	if t.name(j) != "" {
		names = append(names, "column "+quote(t.name(j)))
	}
	place := "cell " + letters(j) + strconv.Itoa(r.line)
	if names != nil {
		place += " (" + strings.Join(names, ", ") + ")"
	}
	return &Error{t.file, r.line, j + 1, place + ": " + message}
}
