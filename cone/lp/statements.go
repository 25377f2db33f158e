package lp

import (
	"math"
	"slices"
	"strconv"

	"github.com/cvxgo/cvxgo/cone/internal/linear"
)

func (p *parser) objective() (err error) {
	if _, _, ok := p.atHeading(); !ok {
		p.Objective = p.label()
	}
	p.Constant, err = p.sum(func(j int, value float64) { p.Columns[j].Cost += value })
	return err
}

// constraint reads "sum ~ value" or "value ~ sum ~ value". The sum may be empty.
func (p *parser) constraint() error {
	line := p.token.line
	row := linear.Interval{Name: p.label(), Lower: math.Inf(-1), Upper: math.Inf(1), LowerLine: line, UpperLine: line}
	left, before, err := p.leftLimit()
	if err != nil {
		return err
	}
	constant, err := p.sum(func(j int, value float64) { p.A.Add(len(p.Rows), j, value, p.token.line) })
	if err != nil {
		return err
	}
	if before != "" && p.token.kind != relation {
		return p.errorf("a row that starts with a limit needs a second one after its terms; or put its terms first")
	}
	after, right, err := p.rightLimit(before)
	if err != nil {
		return err
	}
	if _, _, ok := p.atHeading(); !ok && !p.startsLine() && !p.atLabel() {
		return p.expected("the end of the line, since the right side of a constraint is one number")
	}
	setLimit(&row, flipped(before), left-constant, line)
	setLimit(&row, after, right-constant, line)
	p.Rows = append(p.Rows, row)
	return nil
}

// nameRows calls a row without a name by its position, as CPLEX does, unless another row is called so.
func (p *parser) nameRows() {
	taken := map[string]bool{p.Objective: true}
	if !slices.ContainsFunc(p.Rows, func(r linear.Interval) bool { return r.Name == "" }) {
		return
	}
	for _, r := range p.Rows {
		taken[r.Name] = true
	}
	for i := range p.Rows {
		if r := &p.Rows[i]; r.Name == "" {
			for r.Name = "c" + strconv.Itoa(i+1); taken[r.Name]; {
				r.Name += "_"
			}
		}
	}
}

// leftLimit reads "value ~", if it stands here and is not the "0 >= 3" of an empty row.
func (p *parser) leftLimit() (value float64, rel string, err error) {
	start := p.scanner
	if p.atValue() {
		if value, err = p.value(); err != nil {
			return 0, "", err
		}
		if rel = p.token.text; p.token.kind == relation {
			if p.next(); !p.atLastValue() {
				return value, rel, nil
			}
		}
	}
	p.scanner = start
	return 0, "", nil
}

// rightLimit reads "~ value", which must point the same way as any relation before it.
func (p *parser) rightLimit(before string) (rel string, value float64, err error) {
	if p.token.kind != relation {
		return "", 0, p.expected("a sign, <=, >= or =")
	}
	if rel = p.token.text; before != "" && (before != rel || rel == "=") {
		return "", 0, p.errorf("two limits need <= twice or >= twice, but here are %s and %s", before, rel)
	}
	p.next()
	value, err = p.value()
	return rel, value, err
}

// afterSigns returns the scanner at the next token that is no sign.
func (p *parser) afterSigns() scanner {
	ahead := p.scanner
	ahead.signs()
	return ahead
}

func (p *parser) atValue() bool {
	t := p.afterSigns().token
	return t.kind == number || t.isInfinity()
}

// atLastValue reports whether a value stands here and ends its line.
func (p *parser) atLastValue() bool {
	ahead := p.afterSigns()
	ahead.next()
	return p.atValue() && ahead.startsLine()
}

// value reads a limit.
func (p *parser) value() (float64, error) {
	factor, size := p.signs(), math.Inf(1)
	if p.token.kind == number {
		size, _ = strconv.ParseFloat(p.token.text, 64) // one that is too large is infinite
	} else if !p.token.isInfinity() {
		return 0, p.expected("a number, since variables stand left of the limit")
	}
	p.next()
	return linear.Limit(factor*size) + 0, nil
}

func flipped(rel string) string {
	switch rel {
	case "<=":
		return ">="
	case ">=":
		return "<="
	}
	return rel
}

func setLimit(v *linear.Interval, rel string, value float64, line int) {
	if rel == ">=" || rel == "=" {
		v.Lower, v.LowerLine = value, line
	}
	if rel == "<=" || rel == "=" {
		v.Upper, v.UpperLine = value, line
	}
}

// bound reads "x free", or x with a limit on one side or both.
func (p *parser) bound() error {
	line := p.token.line
	left, before, err := p.leftLimit()
	if err != nil {
		return err
	}
	j, err := p.variable(p.LateColumn)
	if err != nil {
		return err
	}
	c, after, right := &p.Columns[j], "", 0.0
	switch {
	case p.token.kind == relation:
		after, right, err = p.rightLimit(before)
	case before != "":
	case p.token.isWord("free"):
		p.next()
		before, left, after, right = "<=", math.Inf(-1), "<=", math.Inf(1)
	default:
		err = p.expected("<=, >=, = or free, since a bound is on one variable")
	}
	setLimit(&c.Interval, flipped(before), left, line)
	setLimit(&c.Interval, after, right, line)
	c.HasLower = c.HasLower || before == "<=" || before == "=" || after == ">=" || after == "="
	return err
}

func (p *parser) integer() error {
	line := p.token.line
	j, err := p.variable(p.LateColumn)
	if err != nil {
		return err
	}
	c := &p.Columns[j]
	if c.Integer = true; p.heading.section == binaries {
		c.SetLower(max(c.Lower, 0), line)
		c.SetUpper(min(c.Upper, 1), line)
	}
	return nil
}
