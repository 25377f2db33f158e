package cbf

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/cone/internal/lines"
	"github.com/cvxgo/cvxgo/internal/nearest"
)

// A file may declare this many variables or rows, and one more for each of its
// bytes. Most of any more could not appear in it, and would only take memory.
const freeSize = 1 << 20

// block is a cone as the file lists it.
type block struct {
	name    string
	dim     int
	weights []float64
	line    int
}

type parser struct {
	lines.Scanner
	size    int
	section string
	seen    map[string]int

	maximize               bool
	variables, constraints int
	varCones, conCones     []block
	power, dualPower       [][]float64
	integer                []int
	psdVar, psdCon         matrices
	objectiveF, f, h, d    lines.Entries
	offset                 float64
	objective, a, b        lines.Entries
}

var keywords = []string{
	"VER", "OBJSENSE", "POWCONES", "POW*CONES", "VAR", "INT", "CON", "OBJACOORD", "OBJBCOORD", "ACOORD", "BCOORD",
	"PSDVAR", "PSDCON", "OBJFCOORD", "FCOORD", "HCOORD", "DCOORD",
}

func (p *parser) parse() error {
	for p.next() {
		keyword := strings.ToUpper(p.Fields[0])
		if len(p.seen) == 0 && keyword != "VER" {
			return p.Errorf("a CBF file starts with VER, but this one starts with %.40q", p.Fields[0])
		}
		if line := p.seen[keyword]; line > 0 {
			return p.Errorf("%s stands twice, here and on line %d", keyword, line)
		}
		if _, err := strconv.ParseFloat(keyword, 64); err == nil || len(p.Fields) > 1 {
			return p.Errorf("expected a keyword alone on its line, but found %.40q; %s may have more lines than it declares", p.Text, p.section)
		}
		p.section, p.seen[keyword] = keyword, p.Number
		if err := p.readSection(); err != nil {
			return err
		}
	}
	if len(p.seen) == 0 {
		return errors.New("the file is empty")
	}
	if p.seen["OBJSENSE"] == 0 {
		return p.Errorf("the file ends without OBJSENSE")
	}
	if p.seen["VAR"]+p.seen["CON"]+p.seen["PSDVAR"]+p.seen["PSDCON"]+p.seen["OBJBCOORD"] == 0 {
		return p.Errorf("the file ends without VAR, CON or an objective; it seems to be cut short")
	}
	return nil
}

// next moves to the next line with anything before a comment.
func (p *parser) next() bool {
	for p.Next() {
		if at := slices.IndexFunc(p.Fields, func(field string) bool { return field[0] == '#' }); at >= 0 {
			p.Fields = p.Fields[:at]
		}
		if len(p.Fields) > 0 {
			return true
		}
	}
	return false
}

func (p *parser) readSection() (err error) {
	switch p.section {
	case "VER":
		return p.version()
	case "OBJSENSE":
		return p.sense()
	case "POWCONES":
		p.power, err = p.weightLists()
	case "POW*CONES":
		p.dualPower, err = p.weightLists()
	case "VAR":
		p.variables, p.varCones, err = p.cones()
	case "CON":
		p.constraints, p.conCones, err = p.cones()
	case "OBJACOORD":
		return p.coordinates(&p.objective, false, true)
	case "ACOORD":
		return p.coordinates(&p.a, true, true)
	case "BCOORD":
		return p.coordinates(&p.b, true, false)
	case "OBJBCOORD":
		if err = p.line(1, "the objective's constant"); err == nil {
			p.offset, err = p.Finite(p.Fields[0])
		}
	case "INT":
		return p.integers()
	case "PSDVAR":
		return p.matrices(&p.psdVar)
	case "PSDCON":
		return p.matrices(&p.psdCon)
	case "OBJFCOORD", "FCOORD", "HCOORD", "DCOORD":
		return p.matrixCoordinates(map[string]*lines.Entries{"OBJFCOORD": &p.objectiveF, "FCOORD": &p.f, "HCOORD": &p.h, "DCOORD": &p.d}[p.section])
	case "CHANGE":
		return p.Errorf("a sequence of problems (CHANGE) is not supported; keep one problem in a file")
	default:
		if match, ok := nearest.Match(p.section, keywords); ok {
			return p.Errorf("%.40q is not a CBF keyword; did you mean %s?", p.section, match)
		}
		return p.Errorf("%.40q is not a CBF keyword", p.section)
	}
	return err
}

// line moves to a line that must have so many fields.
func (p *parser) line(fields int, what string) error {
	switch {
	case !p.next():
		return p.Errorf("the file ends in %s, where %s should follow; it seems to be cut short", p.section, what)
	case slices.Contains(keywords, p.Fields[0]):
		return p.Errorf("expected %s, but found %s; %s has fewer lines than it declares", what, p.Fields[0], p.section)
	case len(p.Fields) != fields:
		return p.Errorf("expected %s in %s, but found %.40q", what, p.section, p.Text)
	}
	return nil
}

func (p *parser) count(field string) (int, error) {
	n, err := strconv.Atoi(field)
	switch {
	case n > freeSize+p.size:
		return 0, p.Errorf("%s declares a size of %.40s, which is past the limit of %d for a file of %d bytes", p.section, field, freeSize+p.size, p.size)
	case err != nil || n < 0:
		return 0, p.Errorf("%.40q is not a count", field)
	}
	return n, nil
}

// counts reads a line of one or two counts.
func (p *parser) counts(fields int, what string) (first, second int, err error) {
	if err = p.line(fields, what); err == nil {
		first, err = p.count(p.Fields[0])
	}
	if err == nil && fields == 2 {
		second, err = p.count(p.Fields[1])
	}
	return first, second, err
}

func (p *parser) version() error {
	if err := p.line(1, "the version"); err != nil {
		return err
	}
	// Version 4 only adds cones, which are refused where they stand.
	if v := p.Fields[0]; len(v) != 1 || v < "1" || v > "4" {
		return p.Errorf("CBF version %.40q is not supported; versions 1 to 3 are", v)
	}
	return nil
}

func (p *parser) sense() error {
	if err := p.line(1, "MIN or MAX"); err != nil {
		return err
	}
	if p.maximize = strings.EqualFold(p.Fields[0], "MAX"); !p.maximize && !strings.EqualFold(p.Fields[0], "MIN") {
		return p.Errorf("the objective sense is %.40q but must be MIN or MAX", p.Fields[0])
	}
	return nil
}

func (p *parser) integers() error {
	count, _, err := p.counts(1, "the number of integer variables")
	if err != nil {
		return err
	}
	for range count {
		if err := p.line(1, "the index of a variable"); err != nil {
			return err
		}
		j, err := p.index(p.Fields[0], "variable", "VAR", p.variables)
		if err != nil {
			return err
		}
		p.integer = append(p.integer, j)
	}
	slices.Sort(p.integer)
	p.integer = slices.Compact(p.integer)
	return nil
}

func (p *parser) coordinates(entries *lines.Entries, hasRow, hasColumn bool) error {
	count, _, err := p.counts(1, "the number of entries")
	if err != nil {
		return err
	}
	fields, what := 2, "an index and a value"
	if hasRow && hasColumn {
		fields, what = 3, "a row, a variable and a value"
	}
	entries.Reserve(min(count, len(p.Rest)/4))
	for range count {
		var row, col int
		var value float64
		if err = p.line(fields, what); err == nil && hasRow {
			row, err = p.index(p.Fields[0], "row", "CON", p.constraints)
		}
		if err == nil && hasColumn {
			col, err = p.index(p.Fields[fields-2], "variable", "VAR", p.variables)
		}
		if err == nil {
			value, err = p.Finite(p.Fields[fields-1])
		}
		if err != nil {
			return err
		}
		entries.Add(row, col, value, p.Number)
	}
	if first, second, found := entries.Repeated(max(p.constraints, 1), max(p.variables, 1)); found {
		p.Number = entries.Lines[second]
		return p.Errorf("this place in %s has a value already, on line %d", p.section, entries.Lines[first])
	}
	return nil
}

func (p *parser) index(field, what, section string, size int) (int, error) {
	i, err := strconv.Atoi(field)
	switch {
	case err != nil:
		return 0, p.Errorf("%.40q is not the index of a %s", field, what)
	case i >= 0 && i < size:
		return i, nil
	case p.seen[section] == 0:
		return 0, p.Errorf("%s must come before %s", section, p.section)
	}
	return 0, p.Errorf("%s %d is out of range: %s declares %d, numbered from 0", what, i, section, size)
}
