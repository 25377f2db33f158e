package data

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/internal/memory"
)

// What a grid takes, in bytes: for a cell, for a text beyond its letters, and for a row and a column.
const bytesPerCell, bytesPerText, bytesPerRow, bytesPerColumn = 10, 40, 56, 300

// A grid may span freeCells, and sparsest more for each cell that is not empty.
const freeCells, sparsest = 1 << 21, 100

// grid holds cells by column, in ten bytes each. A number keeps no text if its
// notation is enough to write it again.
type grid struct {
	columns []strip
	// left is the first column that has anything in it.
	left int
}

// strip is the cells of a column, up to the last that is not blank.
type strip struct {
	forms []form
	// Row i has values[i*stride].
	values []float64
	stride int
	// texts belong to the rows in spelled, which rise.
	spelled []int32
	texts   []string
}

// form is a cell less its value and text.
type form struct{ traits, notation uint8 }

// A notation is one of these plus the number of decimal places.
const (
	fixedNotation      = 0
	scientificNotation = 100
	shortestNotation   = 254
	noNotation         = 255
)

const moneyTrait, uncomputedTrait = 1 << 6, 1 << 7

func formOf(c *cell) form {
	f := form{uint8(c.kind) | uint8(c.decimal)<<2 | uint8(c.ambiguous)<<4, notationOf(c)}
	if c.money {
		f.traits |= moneyTrait
	}
	if c.uncomputed {
		f.traits |= uncomputedTrait
	}
	return f
}

func (f form) kind() cellKind { return cellKind(f.traits & 3) }

// isPlainNumber reports a number that can be read in only one way.
func (f form) isPlainNumber() bool { return f.traits&(3|3<<4|uncomputedTrait) == uint8(numberCell) }

// notationOf recognizes the ways in which programs print numbers.
func notationOf(c *cell) uint8 {
	const exactDigits, mostPlaces = 15, 22
	if c.kind != numberCell {
		return noNotation
	} else if c.text == "" {
		return shortestNotation
	}
	whole, rest := cutDigits(strings.TrimPrefix(c.text, "-"))
	var places string
	if len(rest) > 1 && (rest[0] == '.' || rest[0] == ',') && isDigit(rest[1]) && c.decimal|c.ambiguous == markOf(rest[0]) {
		places, rest = cutDigits(rest[1:])
	}
	switch {
	case whole == "" || len(whole) > exactDigits || len(whole) > 1 && whole[0] == '0' || len(places) > mostPlaces:
	case rest == "":
		return fixedNotation + uint8(len(places))
	case len(whole) == 1 && whole != "0" && len(rest) == len("e+00") && rest[0] == 'e' && (rest[1] == '+' || rest[1] == '-') && allDigits(rest[2:]):
		return scientificNotation + uint8(len(places))
	}
	return noNotation
}

func cutDigits(s string) (digits, rest string) {
	n := 0
	for n < len(s) && isDigit(s[n]) {
		n++
	}
	return s[:n], s[n:]
}

func (g *grid) form(i, j int) form {
	if j < len(g.columns) && i < len(g.columns[j].forms) {
		return g.columns[j].forms[i]
	}
	return form{}
}

// bare returns a cell without its text.
func (g *grid) bare(i, j int) cell {
	f := g.form(i, j)
	if f.kind() == blankCell {
		return cell{value: math.NaN()}
	}
	return cell{
		value: g.columns[j].values[i*g.columns[j].stride], kind: f.kind(), decimal: marks(f.traits >> 2 & 3), ambiguous: marks(f.traits >> 4 & 3),
		money: f.traits&moneyTrait != 0, uncomputed: f.traits&uncomputedTrait != 0,
	}
}

func (g *grid) cell(i, j int) cell {
	c := g.bare(i, j)
	switch notation := int(g.form(i, j).notation); {
	case c.kind == blankCell:
		return c
	case notation == noNotation:
		k, _ := slices.BinarySearch(g.columns[j].spelled, int32(i))
		c.text = g.columns[j].texts[k]
		return c
	case notation == shortestNotation && c.value != 0 && (math.Abs(c.value) < 1e-6 || math.Abs(c.value) > 1e20):
		c.text = strconv.FormatFloat(c.value, 'e', -1, 64)
	case notation == shortestNotation:
		c.text = strconv.FormatFloat(c.value, 'f', -1, 64)
	case notation >= scientificNotation:
		c.text = strconv.FormatFloat(c.value, 'e', notation-scientificNotation, 64)
	default:
		c.text = strconv.FormatFloat(c.value, 'f', notation, 64)
	}
	if c.decimal|c.ambiguous == comma {
		c.text = strings.Replace(c.text, ".", ",", 1)
	}
	return c
}

// keep drops all but the given rows, which rise, and all columns from width on.
func (g *grid) keep(rows []row, width int) {
	g.columns = g.columns[:min(width, len(g.columns))]
	for j := range g.columns {
		s := &g.columns[j]
		n, from, to := 0, 0, 0
		for ; n < len(rows) && rows[n].index < len(s.forms); n++ {
			i := rows[n].index
			if s.forms[n], s.values[n] = s.forms[i], s.values[i]; s.forms[n].notation != noNotation {
				continue
			}
			for int(s.spelled[from]) < i {
				from++
			}
			s.spelled[to], s.texts[to] = int32(n), s.texts[from]
			from, to = from+1, to+1
		}
		s.forms, s.values, s.spelled, s.texts = s.forms[:n], s.values[:n], s.spelled[:to], s.texts[:to]
	}
}

// gridBuilder takes cells row by row, and checks the limits as they come.
type gridBuilder struct {
	*grid
	rows []row
	// expectedRows, unless 0, spares the columns their growing.
	expectedRows int
	mostCells    int64
	// cells counts those that are not blank, and spanned all that take room.
	cells, spanned int64
	meter
}

func newGridBuilder(limit int64) *gridBuilder {
	return &gridBuilder{grid: &grid{left: math.MaxInt}, mostCells: cellLimit(limit)}
}

// add takes a row. Its texts are copied, so that they do not keep the file in memory.
func (b *gridBuilder) add(r *record) error {
	extent, i := r.extent(), len(b.rows)
	if extent == 0 {
		return nil
	}
	if err := b.charge(bytesPerColumn*max(0, extent-len(b.columns)) + bytesPerRow); err != nil {
		return err
	}
	for len(b.columns) < extent {
		b.columns = append(b.columns, strip{stride: 1})
	}
	for j := range extent {
		if c := &r.cells[j]; c.kind != blankCell {
			if err := b.put(i, j, c); err != nil {
				return err
			}
		}
	}
	b.rows = append(grown(b.rows, i+1, b.expectedRows), row{grid: b.grid, index: i, width: len(r.cells), extent: extent, lineTraits: r.lineTraits})
	return nil
}

func (b *gridBuilder) put(i, j int, c *cell) error {
	s, f := &b.columns[j], formOf(c)
	b.cells, b.spanned, b.left = b.cells+1, b.spanned+int64(i+1-len(s.forms)), min(b.left, j)
	if b.spanned > freeCells+sparsest*b.cells {
		return errSparse
	} else if b.spanned > b.mostCells {
		return tooManyCells(b.mostCells)
	}
	if i >= cap(s.forms) || i >= cap(s.values) {
		if err := b.charge(bytesPerCell * capacity(i+1, b.expectedRows)); err != nil {
			return err
		}
		s.forms, s.values = grown(s.forms, i+1, b.expectedRows), grown(s.values, i+1, b.expectedRows)
	}
	s.forms, s.values = append(s.forms[:i], f), append(s.values[:i], c.value)
	if f.notation != noNotation {
		return nil
	}
	s.spelled, s.texts = append(s.spelled, int32(i)), append(s.texts, strings.Clone(c.text))
	return b.charge(bytesPerText + len(c.text))
}

var errSparse = fmt.Errorf("its cells lie so far apart that it is past the limit of %d empty ones for each", sparsest)

// A meter sums small allocations, and checks the memory whenever they have become a large one.
type meter int64

func (m *meter) charge(bytes int) error {
	if *m += meter(bytes); *m < memory.Small {
		return nil
	}
	defer func() { *m = 0 }()
	return memory.Check(reading, int64(*m))
}

const reading = "reading the file"

// capacity is the room to make for n rows. The expected number is trusted only so far.
func capacity(n, expected int) int {
	const trust = 8
	if n <= expected {
		return min(expected, trust*n)
	}
	return n + n/2
}

func grown[T any](s []T, n, expected int) []T {
	if n <= cap(s) {
		return s
	}
	return append(make([]T, 0, capacity(n, expected)), s...)
}
