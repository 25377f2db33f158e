// Package lines scans the line-oriented file formats of cone programs.
package lines

import (
	"cmp"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/diag"
	"github.com/cvxgo/cvxgo/internal/memory"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/internal/textfile"
)

// Scanner steps through the lines that are neither blank nor comments.
type Scanner struct {
	// Rest is the text below the current line.
	Rest string
	// Comments are the characters that start a comment line.
	Comments string

	Number int
	Text   string
	Fields []string
}

// Next moves to the next line and reports whether there is one.
func (s *Scanner) Next() bool {
	for s.Rest != "" {
		s.Text, s.Rest, _ = strings.Cut(s.Rest, "\n")
		s.Number++
		if s.Text == "" || strings.IndexByte(s.Comments, s.Text[0]) >= 0 {
			continue
		}
		if s.split(); len(s.Fields) > 0 {
			return true
		}
	}
	return false
}

// mostFields is more than any line of these formats has.
const mostFields = 16

func (s *Scanner) split() {
	text, fields := s.Text, s.Fields[:0]
	for i := 0; i < len(text) && len(fields) < mostFields; i++ {
		if text[i] <= ' ' {
			continue
		}
		start := i
		for i < len(text) && text[i] > ' ' {
			i++
		}
		fields = append(fields, text[start:i])
	}
	s.Fields = fields
}

// IndentedLines counts those that follow at once, as the records of a section do in most files.
func (s *Scanner) IndentedLines() (count int) {
	for rest := s.Rest; rest != "" && (rest[0] == ' ' || rest[0] == '\t'); count++ {
		_, rest, _ = strings.Cut(rest, "\n")
	}
	return count
}

// Errorf returns an error on the current line.
func (s *Scanner) Errorf(format string, args ...any) error {
	return diag.OnLine(s.Number, format, args...)
}

// Float reads a number, which may be infinite but not NaN.
func (s *Scanner) Float(field string) (float64, error) {
	v, err := strconv.ParseFloat(field, 64)
	if err != nil && !math.IsInf(v, 0) {
		fortran := strings.Replace(strings.Replace(field, "D", "e", 1), "d", "e", 1)
		if v, err = strconv.ParseFloat(fortran, 64); err != nil {
			v = math.NaN()
		}
	}
	if math.IsNaN(v) {
		return 0, s.Errorf("%.40q is not a number", field)
	}
	return v, nil
}

// Finite reads a coefficient.
func (s *Scanner) Finite(field string) (float64, error) {
	v, err := s.Float(field)
	if math.IsInf(v, 0) {
		return 0, s.Errorf("the coefficient %.40q is not finite", field)
	}
	return v, err
}

// Entries are the coefficients of a matrix with the lines that gave them.
type Entries struct {
	List  []cone.Entry
	Lines []int
}

// Reserve makes room for that many more entries.
func (e *Entries) Reserve(count int) {
	e.List, e.Lines = phase.Grow(nil, e.List, count), phase.Grow(nil, e.Lines, count)
}

// Add appends an entry.
func (e *Entries) Add(row, col int, value float64, line int) {
	e.List, e.Lines = append(phase.Grow(nil, e.List, 1), cone.Entry{Row: row, Col: col, Value: value}), append(phase.Grow(nil, e.Lines, 1), line)
}

// Repeated returns the indexes of two entries at one place, if there are any.
func (e *Entries) Repeated(rows, cols int) (first, second int, found bool) {
	// Chain the entries of each column, and stamp the rows that it has.
	head, next := slices.Repeat([]int{-1}, cols), make([]int, len(e.List))
	for k, entry := range slices.Backward(e.List) {
		next[k], head[entry.Col] = head[entry.Col], k
	}
	seen := slices.Repeat([]int{-1}, rows)
	for col, k := range head {
		for ; k >= 0; k = next[k] {
			row := e.List[k].Row
			if earlier := seen[row]; earlier >= 0 && e.List[earlier].Col == col {
				return earlier, k, true
			}
			seen[row] = k
		}
	}
	return 0, 0, false
}

// Read returns the text of a file, gzipped or not, if there is room for its entries.
func Read(r io.Reader, maxBytes int64) (string, error) {
	const bytesPerField, bytesPerLine = 50, 120
	text, err := textfile.ReadText(r, maxBytes)
	return text, cmp.Or(err, textfile.CheckMemory(text, bytesPerField, bytesPerLine))
}

// CheckProgramMemory returns an error unless there is room to make a program of a
// file's rows and columns, which count alike, and its entries.
func CheckProgramMemory(rowsAndColumns, entries int) error {
	const bytesPerRow, bytesPerEntry = 250, 60
	return memory.Check("making the file's cone program", bytesPerRow*int64(rowsAndColumns)+bytesPerEntry*int64(entries))
}

// Unweighted returns the entry of a matrix that is stored as v, which is √2 times it. It
// is one with few digits if that gives v, so a file that was read is written as it was.
func Unweighted(v float64) float64 {
	entry := v / math.Sqrt2
	if short, err := strconv.ParseFloat(strconv.FormatFloat(entry, 'g', 15, 64), 64); err == nil && short*math.Sqrt2 == v {
		return short
	}
	return entry
}
