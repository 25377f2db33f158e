package lp

import (
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/internal/memory"
	"github.com/cvxgo/cvxgo/internal/num"
)

// sum reads terms for as long as signs join them. It gives the linear ones to add, and returns the constant.
func (p *parser) sum(add func(j int, value float64)) (constant float64, err error) {
	if _, _, empty := p.atHeading(); empty || p.token.kind == relation {
		return 0, nil
	}
	for more := true; more; more = p.token.kind == sign {
		value, isNumber, err := p.coefficient()
		if err != nil {
			return 0, err
		}
		switch {
		case p.token.is("[") && !isNumber:
			err = p.quadratic(value)
		case isNumber && !p.atFactor():
			constant += value
		default:
			err = p.linearTerm(value, add)
		}
		if err != nil {
			return 0, err
		}
	}
	if !num.IsFinite(constant) {
		return 0, p.errorf("the constants add up to a number that is not finite")
	}
	return constant, nil
}

// atFactor reports whether the number before is a coefficient, and moves past a * between the two.
func (p *parser) atFactor() bool {
	if p.token.is("*") {
		p.next()
		return true
	}
	if p.token.kind != name || !p.startsLine() {
		return p.token.kind == name
	}
	_, _, isHeading := p.atHeading()
	return !isHeading
}

func (p *parser) linearTerm(value float64, add func(j int, value float64)) error {
	j, err := p.variable(p.Column)
	if err != nil {
		return err
	}
	if p.token.is("^") || p.token.is("*") {
		return p.errorf("a coefficient stands before its variable, and a quadratic term inside [ ] / 2 in the objective")
	}
	add(j, value)
	return nil
}

func (s *scanner) signs() float64 {
	factor := 1.0
	for ; s.token.kind == sign; s.next() {
		if s.token.text == "-" {
			factor = -factor
		}
	}
	return factor
}

// coefficient reads the signs and the number, either of which may be missing.
func (p *parser) coefficient() (value float64, isNumber bool, err error) {
	if value = p.signs(); p.token.kind != number {
		return value, false, p.checkMemory()
	}
	size, err := strconv.ParseFloat(p.token.text, 64)
	if err != nil {
		return 0, false, p.errorf("the coefficient %v is not finite", p.token)
	}
	p.next()
	return value * size, true, p.checkMemory()
}

// variable reads a name, and returns its column.
func (p *parser) variable(column func(name string, line int) int) (int, error) {
	switch t := p.token; {
	case t.kind != name:
		return 0, p.expected("a variable")
	case len(t.text) > longestName:
		return 0, p.errorf("the name %v is longer than the limit of %d bytes", t, longestName)
	case strings.HasSuffix(t.text, ";"):
		return 0, p.errorf("a statement does not end with a semicolon; %s", otherFormat)
	case t.text[0] == '(' && !strings.Contains(t.text, ")"):
		return 0, p.errorf("the LP format has no parentheses around terms; multiply them out")
	default:
		p.next()
		return column(t.text, t.line), nil
	}
}

// quadratic reads "[ terms ] / 2", where the terms are xᵀQx.
func (p *parser) quadratic(factor float64) error {
	if p.heading.section != objective {
		return p.errorf("quadratic constraints are not supported")
	}
	p.next()
	for first := true; !p.token.is("]"); first = false {
		if !first && p.token.kind != sign {
			return p.expected("a sign or ]")
		}
		if err := p.product(factor); err != nil {
			return err
		}
	}
	line := p.token.line
	if p.next(); p.token.is("/") {
		if p.next(); p.takeTwo() {
			return nil
		}
	}
	p.token.line = line
	return p.errorf("the quadratic terms of an objective stand in [ ] / 2, and readers differ on anything else; " +
		"add / 2, and double the coefficients if they were meant as they stand")
}

func (p *parser) takeTwo() bool {
	value, _ := strconv.ParseFloat(p.token.text, 64) // 0 for what is no number
	if value == 2 {
		p.next()
	}
	return value == 2
}

// product reads a term "c x ^ 2" or "c x * y".
func (p *parser) product(factor float64) error {
	line := p.token.line
	value, isNumber, err := p.coefficient()
	if err != nil {
		return err
	}
	if isNumber && p.token.is("*") {
		p.next()
	}
	i, err := p.variable(p.Column)
	if err != nil {
		return err
	}
	j := i
	switch {
	case p.take("^"):
		if !p.takeTwo() {
			return p.expected("the exponent 2")
		}
	case p.take("*"):
		if j, err = p.variable(p.Column); err != nil {
			return err
		}
	default:
		return p.expected("^ 2, or * and a variable, since all terms inside [ ] are quadratic")
	}
	if i != j {
		value /= 2 // Q has it on both sides of the diagonal
	}
	p.Q.Add(min(i, j), max(i, j), factor*value, line)
	return nil
}

// checkMemory counts a term or a statement. Now and then it asks for the room that the lists need to grow.
func (p *parser) checkMemory() error {
	const checkEvery, bytesPerEntry, bytesPerName = 1 << 14, 40, 120
	if p.items++; p.items%checkEvery != 0 {
		return nil
	}
	return memory.Check(reading, bytesPerEntry*int64(len(p.A.List)+len(p.Q.List))+bytesPerName*int64(len(p.Rows)+len(p.Columns)))
}
