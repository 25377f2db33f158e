package data

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"path"
	"regexp"
	"strings"

	"github.com/cvxgo/cvxgo/dsl/data/internal/xlsx"
	"github.com/cvxgo/cvxgo/internal/textfile"
)

// ReadTable reads delimited text or an .xlsx workbook, gzipped or not. The name is
// for messages. A file that unpacks to more than maxBytes (0 means 1 GiB) is
// refused. Expected column names, if given, help to tell the header from titles,
// and to pick among the sheets and tables of a file.
func ReadTable(name string, content []byte, maxBytes int64, expected ...string) (*Table, error) {
	return ReadPart(name, content, maxBytes, "", expected...)
}

// ReadPart is like [ReadTable] for a part of a file: a sheet ("Prices" or "Prices!"), a named
// table or range, some cells ("B3:E20"), or one of several tables by its number ("2").
// Any of the others may follow a sheet, as in "Prices!B3:E20".
func ReadPart(name string, content []byte, maxBytes int64, part string, expected ...string) (*Table, error) {
	r := reader{Table: Table{file: name, cells: new(sharedGrid)}, limit: textfile.Limit(maxBytes), expected: expected}
	d, err := r.read(content, part)
	var t *Table
	if err == nil {
		t, err = d.finish()
	}
	if err != nil {
		return nil, inFile(name, err)
	}
	return t, nil
}

// reader has what is asked for, and the start of the table.
type reader struct {
	Table
	limit    int64
	expected []string
}

func (r *reader) read(content []byte, part string) (*draft, error) {
	content, err := textfile.Unpack(content, r.limit)
	if err != nil {
		return nil, err
	}
	if !bytes.HasPrefix(content, []byte("PK\x03\x04")) {
		return r.readText(r.file, content, part)
	}
	archive, err := openArchive(content, r.limit)
	if err != nil {
		return nil, err
	}
	book, err := xlsx.Open(archive)
	if err == nil {
		return r.readWorkbook(book, part)
	}
	if file := onlyTable(archive); errors.Is(err, xlsx.ErrNotWorkbook) && file != nil {
		if content, err = unzip(file, r.limit); err == nil {
			return r.readText(file.Name, content, part)
		}
	}
	return nil, err
}

// openArchive judges the size by the archive's directory, before anything is unpacked.
func openArchive(content []byte, limit int64) (*zip.Reader, error) {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return nil, fmt.Errorf("the workbook is damaged or cut short (%w)", err)
	}
	room := uint64(limit)
	for _, file := range archive.File {
		if file.UncompressedSize64 > room {
			return nil, textfile.TooLarge(limit)
		}
		room -= file.UncompressedSize64
	}
	return archive, nil
}

// onlyTable returns the one text file of an archive, as downloads come, or nil.
func onlyTable(archive *zip.Reader) (only *zip.File) {
	for _, file := range archive.File {
		if !isOneOf(path.Ext(file.Name), ".csv .tsv .txt") || strings.HasPrefix(file.Name, "__MACOSX/") {
			continue
		}
		if only != nil {
			return nil
		}
		only = file
	}
	return only
}

func unzip(file *zip.File, limit int64) ([]byte, error) {
	packed, err := file.Open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = packed.Close() }()
	return textfile.Read(packed, limit)
}

func (r *reader) readText(name string, content []byte, part string) (*draft, error) {
	area, number, ok := parseCells(part)
	if !ok {
		return nil, fmt.Errorf("a text file has no sheet or name %s; it takes a range such as B3:E20, or the number of a table", quote(strings.TrimSuffix(part, "!")))
	}
	text, err := textfile.View(content)
	if err != nil {
		return nil, err
	}
	if textfile.LooksMisread(content) {
		r.note(0, "the file is not UTF-8 and is read as Windows-1252, which seems to garble its text; save it as UTF-8")
	}
	if start := strings.ToLower(text[:min(len(text), 15)]); strings.HasPrefix(start, "<!doctype") ||
		strings.HasPrefix(start, "<html") || strings.HasPrefix(start, "<?xml") {
		return nil, errors.New("this is a web page or XML, not a table; save the table as .csv or .xlsx")
	}
	rows, err := r.split(newSplitter(name, textfile.Unfence(text)), area)
	if err != nil {
		return nil, err
	}
	return r.pickTable(r.Table, rows, number)
}

// cellLimit turns the limit on a file into one on its cells, which may take more memory than their text.
func cellLimit(limit int64) int64 { return max(limit, textfile.DefaultLimit) / 5 }

func tooManyCells(most int64) error {
	return fmt.Errorf("the table is past the limit of %d cells; --max-file-size raises it", most)
}

func (r *reader) split(s *splitter, area xlsx.Area) ([]row, error) {
	b := newGridBuilder(r.limit)
	if int64(len(s.rest)) > b.mostCells && int64(strings.Count(s.rest, string(rune(s.separator)))) > b.mostCells {
		return nil, tooManyCells(b.mostCells)
	}
	if err := textfile.CheckMemory(s.rest, bytesPerCell, bytesPerRow); err != nil {
		return nil, err
	}
	b.expectedRows, r.separator = strings.Count(s.rest, "\n")+1, s.separator
	flagged, noted := false, false
	for line := (record{}); s.next(&line) && line.line <= area.Last.Row; {
		if len(line.cells) > widest {
			return nil, &Error{r.file, line.line, 0, fmt.Sprintf("this row is past the limit of %d cells", widest)}
		}
		flagged = flagged || len(b.rows) < titleRows && isTimeAxis(line.cells[0].text)
		if flagged && dropFlags(line.cells[1:]) && !noted {
			r.note(line.line, "the letters after the numbers are Eurostat's flags, such as p for provisional, and are left out")
			noted = true
		}
		if line.line < area.First.Row {
			continue
		}
		line.cells = line.cells[:min(len(line.cells)-1, area.Last.Column)+1]
		clear(line.cells[:min(len(line.cells), area.First.Column)])
		if err := b.add(&line); err != nil {
			return nil, err
		}
	}
	if s.unclosed > 0 {
		return nil, &Error{r.file, s.unclosed, 0, `a cell on this line opens a quote (") that is never closed`}
	}
	return b.rows, nil
}

var flags = regexp.MustCompile(`^([-\d.eE]+|:) +(?:[a-z]{1,5}|[a-z]{0,5}[@|][A-Z])$`)

// dropFlags reads cells such as "3.7 p" and ": c".
func dropFlags(cells []cell) (found bool) {
	for j := range cells {
		if cells[j].kind != textCell {
			continue
		}
		if match := flags.FindStringSubmatch(cells[j].text); match != nil {
			cells[j], found = readCell(match[1]), true
		}
	}
	return found
}
