package data

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/dsl/data/internal/xlsx"
	"github.com/cvxgo/cvxgo/internal/nearest"
)

// coverNames are those of sheets that tell of the others.
const coverNames = "cover about readme read_me info information notes contents toc metadata disclaimer title introduction instructions"

func (r *reader) readWorkbook(book *xlsx.Book, part string) (*draft, error) {
	sheetName, cells, qualified := xlsx.CutSheet(part)
	if book.Sheet(part) != nil {
		sheetName, cells, qualified = part, "", true
	}
	sheet := book.Sheet(sheetName)
	if qualified && sheet == nil {
		return nil, noSuch("sheet", sheetName, sheetNames(book.Sheets))
	}
	area, number, ok := parseCells(cells)
	if cells != "" && number == 0 && !strings.Contains(cells, ":") {
		names, err := book.Names()
		if err != nil {
			return nil, err
		}
		known := sheetNames(book.Sheets)
		var found []xlsx.Name
		for _, n := range names {
			if known = append(known, n.Name); strings.EqualFold(n.Name, cells) && (!qualified || n.Sheet == sheet) {
				found = append(found, n)
			}
		}
		switch {
		case len(found) > 1:
			return nil, fmt.Errorf("the name %s is on the sheets %s and %s; name the sheet too", quote(cells), quote(found[0].Sheet.Name), quote(found[1].Sheet.Name))
		case len(found) == 1:
			sheet, area = found[0].Sheet, found[0].Area
		case !ok:
			return nil, noSuch("sheet, table or range", cells, known)
		}
	} else if !ok {
		return nil, fmt.Errorf("%s is not a range such as B3:E20", quote(cells))
	}
	if sheet == nil {
		return r.pickSheet(book, area, number)
	}
	rows, err := r.readSheet(book, sheet, area)
	if err == nil && len(rows) == 0 {
		err = fmt.Errorf("%s has nothing in it", quote(strings.TrimSuffix(part, "!")))
	}
	if err != nil {
		return nil, err
	}
	return r.pickTable(r.onSheet(sheet), rows, number)
}

func (r *reader) onSheet(sheet *xlsx.Sheet) Table {
	from := r.Table
	from.sheet = sheet.Name
	return from
}

func sheetNames(sheets []*xlsx.Sheet) []string {
	names := make([]string, len(sheets))
	for i, sheet := range sheets {
		names[i] = sheet.Name
	}
	return names
}

func noSuch(what, name string, known []string) error {
	advice := "it has " + quoteSome(known)
	if match, ok := nearest.Match(name, known); ok {
		advice = "did you mean " + quote(match) + "?"
	}
	return fmt.Errorf("the workbook has no %s %s; %s", what, quote(name), advice)
}

// pickSheet reads the first visible sheet that has numbers under an expected name. Failing
// that, it prefers a sheet with an expected name, then one with numbers, then one that is no cover.
func (r *reader) pickSheet(book *xlsx.Book, area xlsx.Area, number int) (*draft, error) {
	const notCover, numbers, named = 1, 2, 4
	sheets := slices.DeleteFunc(slices.Clone(book.Sheets), func(s *xlsx.Sheet) bool { return s.Hidden })
	best, bestRank, bestErr := (*draft)(nil), -1, errEmpty
	for _, sheet := range sheets {
		rows, err := r.readSheet(book, sheet, area)
		if err != nil && bestRank&numbers != 0 && bestRank > 0 {
			continue // The sheet in hand is not lost to a fault in a later one.
		} else if err != nil {
			return nil, err
		} else if len(rows) == 0 {
			continue
		}
		rank := 0
		if !isOneOf(strings.ReplaceAll(sheet.Name, " ", "_"), coverNames) {
			rank += notCover
		}
		if slices.ContainsFunc(rows, func(r row) bool { return r.hasNumbers() }) {
			rank += numbers
		}
		d, err := r.pickTable(r.onSheet(sheet), rows, number)
		if r.expected == nil || err == nil && d.score() > 0 || err != nil && newDraft(r.Table, rows, r.expected).score() > 0 {
			rank += named
		}
		if rank > bestRank {
			best, bestRank, bestErr = d, rank, err
		}
		if rank == notCover+numbers+named {
			break
		}
	}
	if bestErr == nil && len(sheets) > 1 {
		best.note(0, fmt.Sprintf("of the sheets %s, only %s is read; sheet= in read, or FILE#SHEET, picks another", quoteSome(sheetNames(sheets)), quote(best.sheet)))
	}
	return best, bestErr
}

func (r *reader) readSheet(book *xlsx.Book, sheet *xlsx.Sheet, area xlsx.Area) ([]row, error) {
	b, line, room := newGridBuilder(r.limit), record{}, freeCells
	err := book.Cells(sheet, area, func(at xlsx.Address, v xlsx.Value) error {
		if at.Row != line.line {
			if err := b.add(&line); err != nil {
				return err
			}
			line = record{line.cells[:0], lineTraits{line: at.Row, afterGap: at.Row > line.line+1 || line.extent() == 0}}
		}
		for room += sparsest; len(line.cells) <= at.Column; room-- {
			line.cells = append(line.cells, cell{})
		}
		if line.cells[at.Column] = sheetCell(v); room < 0 {
			return errSparse
		}
		return nil
	})
	if err = errors.Join(err, b.add(&line)); err != nil {
		return nil, fmt.Errorf("sheet %s: %w", quote(sheet.Name), err)
	}
	return b.rows, nil
}

func sheetCell(v xlsx.Value) cell {
	switch v.Kind {
	case xlsx.Number, xlsx.Clock:
		return cell{kind: numberCell, value: v.Number, text: v.Text}
	case xlsx.Uncomputed:
		return cell{kind: numberCell, value: math.NaN(), text: v.Text, uncomputed: true}
	default:
		return readCell(v.Text)
	}
}
