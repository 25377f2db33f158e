package data

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/cvxgo/cvxgo/internal/memory"
	"github.com/cvxgo/cvxgo/internal/textfile"
)

// A sheet leaves out its empty cells, so a small one can span a huge range. It may
// span so many cells, and sparsest more for each that it has.
const freeCells = 1 << 21

func isZip(content []byte) bool { return bytes.HasPrefix(content, []byte("PK\x03\x04")) }

// readWorkbook reads the first visible sheet that has numbers.
func (t *Table) readWorkbook(content []byte, limit int64) (rows []row, err error) {
	if err := checkWorkbook(content, limit); err != nil {
		return nil, err
	}
	defer func() {
		// excelize indexes by numbers from the file without checking all of them.
		if cause := recover(); cause != nil {
			rows, err = nil, fmt.Errorf("the workbook is damaged (%v)", cause)
		}
	}()
	book, err := excelize.OpenReader(bytes.NewReader(content),
		excelize.Options{UnzipSizeLimit: limit, UnzipXMLSizeLimit: min(limit, excelize.StreamChunkSize)})
	if err != nil {
		return nil, fmt.Errorf("the workbook is damaged (%w)", err)
	}
	defer func() { err = errors.Join(err, book.Close()) }()

	sheets := slices.DeleteFunc(book.GetSheetList(), func(sheet string) bool {
		visible, err := book.GetSheetVisible(sheet)
		return err == nil && !visible
	})
	for _, sheet := range sheets {
		found, err := readSheet(book, sheet)
		if err != nil {
			return nil, fmt.Errorf("sheet %s: %w", quote(sheet), err)
		}
		hasNumbers := numberDigits(found) > 0
		if hasNumbers || rows == nil {
			rows, t.sheet = found, sheet
		}
		if hasNumbers {
			break
		}
	}
	if len(sheets) > 1 {
		t.note(0, fmt.Sprintf("of the sheets %s, only %s is read", quoteSome(sheets), quote(t.sheet)))
	}
	return rows, nil
}

// checkWorkbook judges by the archive's directory, before anything is unpacked.
func checkWorkbook(content []byte, limit int64) error {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return fmt.Errorf("the workbook is damaged or cut short (%w)", err)
	}
	room, isWorkbook := uint64(limit), false
	for _, file := range archive.File {
		if file.UncompressedSize64 > room {
			return textfile.TooLarge(limit)
		}
		room -= file.UncompressedSize64
		isWorkbook = isWorkbook || strings.HasSuffix(strings.ToLower(file.Name), "workbook.xml")
	}
	if !isWorkbook {
		return errors.New("this archive is not an .xlsx workbook; save the table as .xlsx or .csv")
	}
	const bytesPerUnpackedByte = 6
	return memory.Check("reading the workbook", bytesPerUnpackedByte*(limit-int64(room)))
}

// readSheet goes through the stored values, which have all their digits, and the
// displayed ones, which tell dates from numbers.
func readSheet(book *excelize.File, sheet string) (rows []row, err error) {
	stored, err := book.Rows(sheet)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, stored.Close()) }()
	displayed, err := book.Rows(sheet)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, displayed.Close()) }()
	properties, err := book.GetWorkbookProps()
	if err != nil {
		return nil, err
	}
	from1904 := properties.Date1904 != nil && *properties.Date1904

	room, gap := freeCells, false
	for line := 1; stored.Next() && displayed.Next(); line++ {
		values, err := stored.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, err
		}
		for _, value := range values {
			if room--; value != "" {
				room += sparsest
			}
		}
		if room < 0 {
			return nil, fmt.Errorf("its cells lie so far apart that it is past the limit of %d empty ones for each", sparsest)
		}
		shown, err := displayed.Columns()
		if err != nil {
			return nil, err
		}
		shown = append(shown, make([]string, max(0, len(values)-len(shown)))...)
		r := row{line: line, afterGap: gap, cells: make([]cell, len(values))}
		for j, value := range values {
			r.cells[j] = sheetCell(value, shown[j], from1904)
		}
		if gap = r.extent() == 0; !gap {
			rows = append(rows, r)
		}
	}
	trustStoredNumbers(book, sheet, rows)
	return rows, stored.Error()
}

func sheetCell(value, shown string, from1904 bool) cell {
	c := cell{text: value}
	if !c.readPlain() {
		return readCell(value)
	}
	if looksLikeDate(shown) {
		if date, err := excelize.ExcelDateToTime(c.value, from1904); err == nil {
			layout := time.DateTime
			if c.value == math.Trunc(c.value) {
				layout = time.DateOnly
			}
			return readCell(date.Round(time.Second).Format(layout))
		}
	}
	c.decimal = 0 // a stored number has no locale
	return c
}

// trustStoredNumbers leaves the point of 1.234 in doubt only where the cell is text,
// and other text has a decimal comma. Asking for a cell's type is slow.
func trustStoredNumbers(book *excelize.File, sheet string, rows []row) {
	hasComma := slices.ContainsFunc(rows, func(r row) bool {
		return slices.ContainsFunc(r.cells, func(c cell) bool { return c.decimal == comma })
	})
	isText := func(j, line int) bool {
		kind, err := book.GetCellType(sheet, letters(j)+strconv.Itoa(line))
		return err == nil && (kind == excelize.CellTypeSharedString || kind == excelize.CellTypeInlineString)
	}
	for _, r := range rows {
		for j, c := range r.cells {
			if c.ambiguous == point && (!hasComma || !isText(j, r.line)) {
				r.cells[j].ambiguous = 0
			}
		}
	}
}

func looksLikeDate(shown string) bool {
	if readCell(shown).kind != textCell {
		return false
	}
	digitRuns := strings.FieldsFunc(shown, func(r rune) bool { return r < '0' || r > '9' })
	month := slices.ContainsFunc(strings.FieldsFunc(shown, func(r rune) bool { return r < 'A' }), func(word string) bool {
		return len(word) >= 3 && isOneOf(word[:3], "jan feb mar apr may jun jul aug sep oct nov dec")
	})
	marks := strings.Count(shown, "/") + strings.Count(shown[1:], "-") + strings.Count(shown, ":")
	return month || strings.Contains(shown, "年") || len(digitRuns) >= 3 && (marks >= 2 || strings.Count(shown, ".") == 2) ||
		len(digitRuns) == 2 && marks == 1 && len(digitRuns[0])+len(digitRuns[1]) == 6
}
