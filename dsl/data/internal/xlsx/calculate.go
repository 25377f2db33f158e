package xlsx

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/cvxgo/cvxgo/internal/memory"
)

// The limits on computing the formulas of one workbook.
const (
	// mostSteps counts operands, and the cells of ranges.
	mostSteps = 50_000_000
	// deepest counts brackets, and formulas that wait for each other.
	deepest = 20_000
)

// errUncomputed is the result of a formula that is circular, fails, or has something that is not known here.
var errUncomputed = errors.New("the formula cannot be computed")

// calculator is the work done on formulas so far.
type calculator struct{ steps, depth int }

// storedCells are the cells of a sheet in the order of their addresses. Only those
// that are still to be computed have a formula.
type storedCells struct{ cells []storedCell }

func (a Address) compare(b Address) int {
	return cmp.Or(cmp.Compare(a.Row, b.Row), cmp.Compare(a.Column, b.Column))
}

func (s *storedCells) search(at Address) (int, bool) {
	return slices.BinarySearchFunc(s.cells, at, func(c storedCell, at Address) int { return c.compare(at) })
}

// load keeps a sheet's cells, and settles which of its formulas have no value. A stored 0
// is none if the writer asks for a calculation, or shows no sign of one.
func (b *Book) load(sheet *Sheet) error {
	if sheet.stored != nil {
		return nil
	}
	s, calculated := &storedCells{}, b.calculated
	err := b.eachStored(sheet, func(c *storedCell) error {
		const bytesPerCell = 160
		if len(s.cells) == cap(s.cells) {
			if err := memory.Check(reading, bytesPerCell*int64(len(s.cells))); err != nil {
				return err
			}
		}
		calculated = calculated || c.formula != nil && !c.mayBePlaceholder()
		if c.Kind != Empty || c.formula != nil {
			s.cells = append(s.cells, *c)
		}
		return nil
	})
	if err != nil {
		return err
	}
	slices.SortStableFunc(s.cells, func(x, y storedCell) int { return x.compare(y.Address) })
	for i := range s.cells {
		switch c := &s.cells[i]; {
		case c.formula == nil:
		case !c.mayBePlaceholder() || c.Kind == Number && calculated && !b.recalculate:
			c.formula = nil
		case c.formula.spill.First != c.formula.spill.Last:
			failed := Value{Kind: Uncomputed, Text: "=" + c.formula.text}
			if err := b.eachIn(s, c.formula.spill, func(c *storedCell) error { c.Value, c.formula = failed, nil; return nil }); err != nil {
				return err
			}
		}
	}
	sheet.stored = s
	return nil
}

func (b *Book) step() error {
	if b.steps++; b.steps > mostSteps {
		return fmt.Errorf("its formulas have no values, and computing them is past the limit of %d steps; open the workbook in a spreadsheet and save it", mostSteps)
	}
	return nil
}

func (b *Book) eachIn(s *storedCells, area Area, visit func(*storedCell) error) (err error) {
	i, _ := s.search(area.First)
	for ; err == nil && i < len(s.cells) && s.cells[i].Row <= area.Last.Row; i++ {
		if err = b.step(); err == nil && area.Holds(s.cells[i].Address) {
			err = visit(&s.cells[i])
		}
	}
	return err
}

// computed returns the value of a cell on a sheet that is loaded.
func (b *Book) computed(sheet *Sheet, at Address) (Value, error) {
	i, found := sheet.stored.search(at)
	if !found {
		return Value{}, nil
	}
	c := &sheet.stored.cells[i]
	err := b.compute(sheet, c)
	return c.Value, err
}

func (b *Book) compute(sheet *Sheet, c *storedCell) error {
	f := c.formula
	if f == nil {
		return nil
	}
	// A formula that comes back to this cell finds it uncomputed.
	c.Value, c.formula = Value{Kind: Uncomputed, Text: "=" + f.text}, nil
	p := parser{book: b, sheet: sheet, rest: f.text, shift: Address{c.Row - f.home.Row, c.Column - f.home.Column}}
	v := p.scalar(p.expression(0))
	switch p.skip(); {
	case p.err != nil && !errors.Is(p.err, errUncomputed):
		return p.err
	case p.err != nil || p.rest != "" || v.Kind == Uncomputed:
	case v.Kind == Empty:
		c.Value = Value{Kind: Number}
	default:
		c.Value = v
	}
	return nil
}
