package xlsx

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/internal/dates"
	"github.com/cvxgo/cvxgo/internal/num"
)

// Kind is what a cell holds.
type Kind uint8

// The kinds of cells.
const (
	Empty Kind = iota
	Number
	Text
	// Date has its Text as 2024-01-31, with any time.
	Date
	// Clock is a time of day, whose Number is a share of the day and whose Text is 13:30:00.
	Clock
	// Failed is an error value, with a Text such as #DIV/0!.
	Failed
	// Uncomputed is a formula with no value. Its Text is the formula, with its "=".
	Uncomputed
)

// Value is the content of a cell.
type Value struct {
	Kind   Kind
	Number float64
	Text   string
}

// storedCell is a cell as the file has it.
type storedCell struct {
	Address
	Value
	style   int
	formula *formula
}

type formula struct {
	text string
	// home is the cell that the text was written for, which others may share.
	home Address
	// spill is the area that an array formula fills.
	spill Area
}

// Cells visits the cells of an area that are not empty, row by row.
func (b *Book) Cells(sheet *Sheet, area Area, visit func(Address, Value) error) error {
	return b.eachStored(sheet, func(c *storedCell) (err error) {
		if c.formula != nil && c.mayBePlaceholder() && (c.Kind == Empty || b.recalculate || !b.calculated) {
			if err := b.load(sheet); err != nil {
				return err
			}
		}
		if !area.Holds(c.Address) {
			return nil
		}
		v := c.Value
		if sheet.stored != nil {
			if v, err = b.computed(sheet, c.Address); err != nil {
				return err
			}
		}
		if v.Kind == Empty {
			return nil
		}
		return visit(c.Address, b.formatted(v, c.style))
	})
}

// mayBePlaceholder reports the values that writers store when they do not calculate.
func (v Value) mayBePlaceholder() bool { return v.Kind == Empty || v.Kind == Number && v.Number == 0 }

func (b *Book) formatted(v Value, style int) Value {
	const from1904, year10000 = 1462, 2958466
	if v.Kind != Number || style < 0 || style >= len(b.kinds) || b.kinds[style] == Number || v.Number < 0 || v.Number >= year10000 {
		return v
	}
	days := v.Number
	if b.from1904 {
		days += from1904
	}
	switch {
	case b.kinds[style] == Date:
		v.Kind, v.Text = Date, dates.FromSerial(days)
	case v.Number < 1:
		_, clock, _ := strings.Cut(dates.FromSerial(days), " ")
		v.Kind, v.Text = Clock, cmp.Or(clock, "00:00:00")
	}
	return v
}

// sheetReader follows the tags of a sheet.
type sheetReader struct {
	*scanner
	book   *Book
	cell   storedCell
	shared map[string]*formula
}

func (b *Book) eachStored(sheet *Sheet, visit func(*storedCell) error) error {
	return b.scan(sheet.part, func(s *scanner) error {
		r := sheetReader{scanner: s, book: b, shared: map[string]*formula{}}
		for s.next() {
			var err error
			switch {
			case s.is("c") && s.opens:
				if err = r.readCell(); err == nil {
					err = visit(&r.cell)
				}
			case s.is("row") && s.opens:
				err = r.startRow()
			case s.closes && (s.is("sheetData") || s.is("worksheet")):
				return nil
			}
			if err != nil {
				return err
			}
		}
		return s.err()
	})
}

func (r *sheetReader) startRow() error {
	row := r.cell.Row + 1
	for name, value := r.attribute(); name != nil; name, value = r.attribute() {
		if string(name) == "r" {
			row, _ = strconv.Atoi(string(value))
		}
	}
	if row <= r.cell.Row || row > mostRows {
		return damaged(fmt.Errorf("row %d follows row %d", row, r.cell.Row))
	}
	r.cell.Address = Address{row, -1}
	return nil
}

var cellTypes = []string{"n", "s", "b", "e", "d", "str", "inlineStr"}

func (r *sheetReader) readCell() error {
	c, cellType, text, hasText := &r.cell, "n", "", false
	*c = storedCell{Address: Address{c.Row, c.Column + 1}}
	for name, value := r.attribute(); name != nil; name, value = r.attribute() {
		switch string(name) {
		case "r":
			c.Column, _ = leadingColumn(value)
		case "s":
			c.style, _ = strconv.Atoi(string(value))
		case "t":
			cellType = cellTypes[max(0, slices.Index(cellTypes, string(value)))]
		}
	}
	if c.Row == 0 || c.Column < 0 || c.Column >= mostColumns {
		return damaged(errors.New("a cell lies outside its sheet"))
	}
	for done := r.closes; !done && r.next(); done = r.is("c") {
		switch {
		case !r.opens:
		case r.is("v"):
			text, hasText = r.content(), true
		case r.is("is"):
			text, cellType = r.richText(), "inlineStr"
		case r.is("f"):
			r.readFormula()
		}
	}
	if text == "" && (cellType != "str" || !hasText) {
		return nil
	}
	return r.setValue(cellType, text)
}

func (r *sheetReader) setValue(cellType, text string) error {
	c := &r.cell
	switch c.Value = (Value{Kind: Text, Text: text}); cellType {
	case "s":
		i, err := strconv.Atoi(strings.TrimSpace(text))
		if err != nil || i < 0 || i >= len(r.book.strings) {
			return damaged(fmt.Errorf("the text of cell %s%d is missing", Letters(c.Column), c.Row))
		}
		c.Text = r.book.strings[i]
	case "e":
		c.Kind = Failed
	case "d":
		c.Kind, c.Text = Date, strings.TrimSuffix(strings.Replace(strings.TrimSuffix(text, "Z"), "T", " ", 1), " 00:00:00")
	case "n", "b":
		if x, err := strconv.ParseFloat(strings.TrimSpace(text), 64); err == nil && num.IsFinite(x) {
			c.Value = Value{Kind: Number, Number: x}
		}
	}
	return nil
}

func (r *sheetReader) readFormula() {
	var kind, cells, group string
	for name, value := r.attribute(); name != nil; name, value = r.attribute() {
		switch string(name) {
		case "t":
			kind = string(value)
		case "ref":
			cells = string(value)
		case "si":
			group = string(value)
		}
	}
	f := &formula{text: strings.TrimPrefix(r.content(), "="), home: r.cell.Address}
	switch {
	case kind == "shared" && f.text != "":
		r.shared[group] = f
	case kind == "shared":
		f = cmp.Or(r.shared[group], f)
	case kind == "array" || kind == "dataTable":
		f.spill, _ = ParseArea(cells)
	}
	r.cell.formula = f
}
