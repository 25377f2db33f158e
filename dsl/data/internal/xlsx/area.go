package xlsx

import (
	"math"
	"strconv"
	"strings"
)

// A sheet has at most so many rows and columns.
const mostRows, mostColumns = 1 << 20, 1 << 14

// Address is the place of a cell. Rows count from 1 and columns from 0.
type Address struct{ Row, Column int }

// Area is a rectangle of cells, with both corners.
type Area struct{ First, Last Address }

// Everything is the area that holds every cell.
var Everything = Area{Address{1, 0}, Address{math.MaxInt, math.MaxInt}}

// Holds reports whether a cell lies in the area.
func (a Area) Holds(at Address) bool {
	return at.Row >= a.First.Row && at.Row <= a.Last.Row && at.Column >= a.First.Column && at.Column <= a.Last.Column
}

// Letters names a column.
func Letters(column int) string {
	if column < 26 {
		return string(rune('A' + column))
	}
	return Letters(column/26-1) + Letters(column%26)
}

// ParseArea reads B3:E20, B3, B:E, 3:20 or B3:E, with or without dollar signs.
func ParseArea(text string) (Area, bool) { return shiftedArea(text, Address{}) }

// shiftedArea moves the rows and columns that have no dollar sign.
func shiftedArea(text string, by Address) (a Area, ok bool) {
	first, last, two := strings.Cut(text, ":")
	if a.First, ok = corner(first, by, Everything.First); !two {
		last = first
	}
	var also bool
	a.Last, also = corner(last, by, Everything.Last)
	return a, ok && also && a.Holds(a.First) && (two || a.First == a.Last)
}

// corner takes a missing row or column from the fallback.
func corner(text string, by, fallback Address) (at Address, ok bool) {
	rest, fixed := strings.CutPrefix(text, "$")
	column, letters := leadingColumn(rest)
	if at = fallback; letters > 0 {
		if at.Column = column; !fixed {
			at.Column += by.Column
		}
		if rest, fixed = strings.CutPrefix(rest[letters:], "$"); rest == "" {
			return at, at.Column >= 0 && column < mostColumns
		}
	}
	row, err := strconv.ParseUint(rest, 10, 31)
	if at.Row = int(row); !fixed {
		at.Row += by.Row
	}
	return at, err == nil && at.Row >= 1 && at.Column >= 0 && column < mostColumns
}

func leadingColumn[T string | []byte](text T) (column, letters int) {
	for ; letters < min(len(text), 4) && text[letters]|0x20 >= 'a' && text[letters]|0x20 <= 'z'; letters++ {
		column = 26*column + int(text[letters]|0x20-'a') + 1
	}
	return column - 1, letters
}

// CutSheet splits a reference such as 'My sheet'!B3:E20.
func CutSheet(reference string) (sheet, rest string, found bool) {
	at := strings.LastIndexByte(reference, '!')
	if at < 0 {
		return "", reference, false
	}
	if sheet = reference[:at]; len(sheet) > 1 && sheet[0] == '\'' && sheet[at-1] == '\'' {
		sheet = strings.ReplaceAll(sheet[1:at-1], "''", "'")
	}
	return sheet, reference[at+1:], true
}
