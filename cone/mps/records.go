package mps

import (
	"math"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/cone/internal/linear"
	"github.com/cvxgo/cvxgo/internal/phase"
)

// dropComment removes a remark that starts with $ after the first so many fields.
func (p *parser) dropComment(after int) {
	if len(p.Fields) <= after {
		return
	}
	if at := slices.IndexFunc(p.Fields[after:], func(field string) bool {
		return field[0] == '$' && !p.rowNames.Has(field)
	}); at >= 0 {
		p.Fields = p.Fields[:after+at]
	}
}

func (p *parser) rowRecord() error {
	if p.dropComment(2); len(p.Fields) != 2 {
		return p.Errorf("a line in ROWS has a type and a name, but this one has %d fields", len(p.Fields))
	}
	kind, name := strings.ToUpper(p.Fields[0]), p.Fields[1]
	if !slices.Contains([]string{"N", "E", "L", "G"}, kind) {
		return p.Errorf("the row type is %.40q but must be N, E, L or G", p.Fields[0])
	}
	if i, isNew := p.rowNames.Add(name); !isNew {
		return p.Errorf("the row %.40q is declared twice, here and on line %d", name, p.rows[i].line)
	}
	if kind == "N" && p.objective < 0 && (p.Objective == "" || p.Objective == name) {
		p.objective = len(p.rows)
	}
	p.rows = append(phase.Grow(nil, p.rows, 1), row{name: name, kind: kind[0], line: p.Number})
	return nil
}

func (p *parser) columnRecord() error {
	if p.dropComment(3); len(p.Fields) != 3 && len(p.Fields) != 5 {
		return p.Errorf("a line in COLUMNS has a column and one or two pairs of a row and a value, but this one has %d fields", len(p.Fields))
	}
	j := len(p.Columns) - 1
	if name := p.Fields[0]; j < 0 || p.Columns[j].Name != name {
		j = p.Column(name, p.Number)
	}
	if p.marker > 0 {
		p.Columns[j].Integer, p.unbounded[j] = true, p.marker
	}
	for pair := range slices.Chunk(p.Fields[1:], 2) {
		i, err := p.findRow(pair[0])
		if err != nil {
			return err
		}
		value, err := p.Finite(pair[1])
		if err != nil {
			return err
		}
		p.A.Add(i, j, value, p.Number)
	}
	return nil
}

// isMarker takes the word MARKER with its quotes or without.
func (p *parser) isMarker() bool {
	n := len(p.Fields)
	if n < 2 {
		return false
	}
	word := p.Fields[n-2]
	mayBe := word[0] == '\'' || word[0] == '"' || word[0] == 'M' || word[0] == 'm'
	return mayBe && strings.EqualFold(strings.Trim(word, `'"`), "MARKER") && !p.rowNames.Has(word)
}

func (p *parser) markerRecord() error {
	switch kind := strings.ToUpper(strings.Trim(p.Fields[len(p.Fields)-1], `'"`)); kind {
	case "INTORG":
		p.marker = p.Number
	case "INTEND":
		p.marker = 0
	default:
		return p.Errorf("the marker %.40q is not supported", kind)
	}
	return nil
}

// inFirstSet reports whether a record belongs to the first set of its section.
func (p *parser) inFirstSet(set string) bool {
	first, ok := p.firstSet[p.section]
	if !ok {
		p.firstSet[p.section] = set
	}
	if ok && set != first && !p.noted[p.section] {
		p.noted[p.section] = true
		p.Notef(p.Number, "only the first %s set, %.40q, counts, so the set %.40q and any later ones are left out; "+
			"some readers use them all, and so will this one if they have one name", p.section, first, set)
	}
	return !ok || set == first
}

// sideRecord reads a line of RHS or RANGES, whose set name may be left out.
func (p *parser) sideRecord() error {
	if p.dropComment(2); len(p.Fields) < 2 || len(p.Fields) > 5 {
		return p.Errorf("a line in %s has a set name and one or two pairs of a row and a value, but this one has %d fields", p.section, len(p.Fields))
	}
	set, pairs := "", p.Fields
	if len(pairs)%2 == 1 {
		set, pairs = pairs[0], pairs[1:]
	} else if first := p.firstSet[p.section]; pairs[0] == first {
		if !p.rowNames.Has(first) {
			return p.Errorf("the row %.40q has no value", pairs[len(pairs)-1])
		}
	}
	counts := p.inFirstSet(set)
	for pair := range slices.Chunk(pairs, 2) {
		i, err := p.findRow(pair[0])
		if err != nil {
			return err
		}
		value, err := p.Float(pair[1])
		if err != nil {
			return err
		}
		if !counts {
			continue
		}
		r := &p.rows[i]
		target, given := &r.rhs, &r.hasRHS
		if p.section == "RANGES" {
			target, given = &r.spread, &r.hasSpread
		}
		if *given && *target != value {
			return p.Errorf("the row %.40q has two values in %s", r.name, p.section)
		}
		*target, *given = value, true
	}
	return nil
}

func (p *parser) boundRecord() error {
	p.dropComment(4)
	kind, fields := strings.ToUpper(p.Fields[0]), p.Fields[1:]
	var value float64
	switch kind {
	case "SC", "SI":
		return p.Errorf("semi-continuous variables (bound type %s) are not supported; state them with a binary variable", kind)
	case "UP", "LO", "FX", "LI", "UI":
		if len(fields) < 2 {
			return p.Errorf("a bound of type %s needs a column and a value", kind)
		}
		var err error
		if value, err = p.Float(fields[len(fields)-1]); err != nil {
			return err
		}
		fields = fields[:len(fields)-1]
	case "FR", "MI", "PL", "BV":
		fields = p.withoutIdleValue(fields)
	default:
		return p.Errorf("the bound type is %.40q but must be UP, LO, FX, FR, MI, PL, BV, LI or UI", p.Fields[0])
	}
	if len(fields) != 1 && len(fields) != 2 {
		return p.Errorf("a line in BOUNDS has a type, a set name, a column and a value, but this one has %d fields", len(p.Fields))
	}
	name, set := fields[len(fields)-1], strings.Join(fields[:len(fields)-1], "")
	if set == "" && name == p.firstSet[p.section] && !p.HasColumn(name) {
		return p.Errorf("this bound of the set %.40q names no column", name)
	}
	if p.inFirstSet(set) {
		j := p.LateColumn(name, p.Number)
		delete(p.unbounded, j)
		setBound(&p.Columns[j], kind, linear.Limit(value), p.Number)
	}
	return nil
}

// withoutIdleValue drops the number that some writers put after a bound that has none.
func (p *parser) withoutIdleValue(fields []string) []string {
	if len(fields) < 2 {
		return fields
	}
	last := fields[len(fields)-1]
	if _, err := p.Float(last); err == nil && (len(fields) == 3 || !p.HasColumn(last)) {
		return fields[:len(fields)-1]
	}
	return fields
}

func setBound(c *linear.Column, kind string, value float64, line int) {
	lower, upper := value, value
	switch kind {
	case "FR", "MI", "PL":
		lower, upper = math.Inf(-1), math.Inf(1)
	case "BV":
		lower, upper, c.Integer = 0, 1, true
	case "LI", "UI":
		c.Integer = true
	}
	if kind != "UP" && kind != "UI" && kind != "PL" {
		c.SetLower(lower, line)
	}
	if kind != "LO" && kind != "LI" && kind != "MI" {
		c.SetUpper(upper, line)
	}
}
