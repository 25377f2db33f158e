package mps

import (
	"math"
	"slices"
	"strings"
)

// dropComment removes a remark that starts with $ after the first so many fields.
func (p *parser) dropComment(after int) {
	if len(p.Fields) <= after {
		return
	}
	if at := slices.IndexFunc(p.Fields[after:], func(field string) bool {
		if field[0] != '$' {
			return false
		}
		_, isRow := p.rowIndex[field]
		return !isRow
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
	if i, ok := p.rowIndex[name]; ok {
		return p.Errorf("the row %.40q is declared twice, here and on line %d", name, p.rows[i].line)
	}
	if kind == "N" && p.objective < 0 && (p.objectiveName == "" || p.objectiveName == name) {
		p.objective = len(p.rows)
	}
	p.rowIndex[name] = len(p.rows)
	p.rows = append(p.rows, row{name: name, kind: kind[0], line: p.Number})
	return nil
}

func (p *parser) columnRecord() error {
	if p.dropComment(3); len(p.Fields) != 3 && len(p.Fields) != 5 {
		return p.Errorf("a line in COLUMNS has a column and one or two pairs of a row and a value, but this one has %d fields", len(p.Fields))
	}
	name, j := p.Fields[0], len(p.columns)-1
	if j < 0 || p.columns[j].name != name {
		var known bool
		if j, known = p.columnIndex[name]; !known {
			j = len(p.columns)
			p.columnIndex[name] = j
			p.columns = append(p.columns, column{name: name, upper: math.Inf(1), lowerLine: p.Number})
		}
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
		p.linear.Add(i, j, value, p.Number)
	}
	return nil
}

// inFirstSet reports whether a record belongs to the first set of its section.
func (p *parser) inFirstSet(set string) bool {
	first, ok := p.firstSet[p.section]
	if !ok {
		p.firstSet[p.section] = set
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
		if _, isRow := p.rowIndex[first]; !isRow {
			return p.Errorf("the row %.40q has no value", pairs[len(pairs)-1])
		}
	}
	counts := p.inFirstSet(set)
	for pair := range slices.Chunk(pairs, 2) {
		i, err := p.findRow(pair[0])
		if err != nil {
			return err
		}
		value, err := p.limit(pair[1])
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
	case "BV", "LI", "UI":
		return p.Errorf("integer variables (bound type %s) are not supported", kind)
	case "SC", "SI":
		return p.Errorf("semi-continuous variables (bound type %s), which need integer variables, are not supported", kind)
	case "UP", "LO", "FX":
		if len(fields) < 2 {
			return p.Errorf("a bound of type %s needs a column and a value", kind)
		}
		var err error
		if value, err = p.limit(fields[len(fields)-1]); err != nil {
			return err
		}
		fields = fields[:len(fields)-1]
	case "FR", "MI", "PL":
		fields = p.withoutIdleValue(fields)
	default:
		return p.Errorf("the bound type is %.40q but must be UP, LO, FX, FR, MI or PL", p.Fields[0])
	}
	if len(fields) != 1 && len(fields) != 2 {
		return p.Errorf("a line in BOUNDS has a type, a set name, a column and a value, but this one has %d fields", len(p.Fields))
	}
	j, err := p.findColumn(fields[len(fields)-1])
	if err == nil && p.inFirstSet(strings.Join(fields[:len(fields)-1], "")) {
		p.columns[j].bound(kind, value, p.Number)
	}
	return err
}

// withoutIdleValue drops the number that some writers put after a bound that has none.
func (p *parser) withoutIdleValue(fields []string) []string {
	if len(fields) < 2 {
		return fields
	}
	last := fields[len(fields)-1]
	_, isColumn := p.columnIndex[last]
	if _, err := p.Float(last); err == nil && (len(fields) == 3 || !isColumn) {
		return fields[:len(fields)-1]
	}
	return fields
}

func (c *column) bound(kind string, value float64, line int) {
	lower, upper := value, value
	if kind == "FR" || kind == "MI" || kind == "PL" {
		lower, upper = math.Inf(-1), math.Inf(1)
	}
	if kind != "UP" && kind != "PL" {
		c.lower, c.hasLower, c.lowerLine = lower, true, line
	}
	if kind != "LO" && kind != "MI" {
		c.upper, c.upperLine = upper, line
	}
}

func (p *parser) quadraticRecord() error {
	if len(p.Fields) != 3 && len(p.Fields) != 5 {
		return p.Errorf("a line in %s has two columns and a value, but this one has %d fields", p.section, len(p.Fields))
	}
	i, err := p.findColumn(p.Fields[0])
	if err != nil {
		return err
	}
	for pair := range slices.Chunk(p.Fields[1:], 2) {
		j, err := p.findColumn(pair[0])
		if err != nil {
			return err
		}
		value, err := p.Finite(pair[1])
		if err != nil {
			return err
		}
		if p.section == "QMATRIX" {
			p.square.Add(i, j, value, p.Number)
		} else {
			p.triangle.Add(min(i, j), max(i, j), value, p.Number)
		}
	}
	return nil
}
