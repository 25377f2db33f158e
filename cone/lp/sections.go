package lp

import (
	"errors"
	"strings"

	"github.com/cvxgo/cvxgo/cone/internal/linear"
	"github.com/cvxgo/cvxgo/internal/diag"
)

type section uint8

const (
	objective section = iota
	constraints
	bounds
	generals
	binaries
	unsupported
	end
)

type heading struct {
	// words are the parts of the keyword. A dash is one.
	words   []string
	section section
	// holds says what an unsupported section is for.
	holds string
}

func headingsOf(s section, holds, spellings string) []heading {
	var all []heading
	for spelling := range strings.SplitSeq(spellings, ",") {
		all = append(all, heading{strings.Fields(spelling), s, holds})
	}
	return all
}

// headings has each keyword before any that it starts with.
var headings = [][]heading{
	headingsOf(constraints, "", "subject to, such that, st, s.t., st., s.t, lazy constraints"),
	headingsOf(unsupported, "general constraints", "general constraints, general constraint, gencons, g.c."),
	headingsOf(unsupported, "semi-continuous variables", "semi - continuous, semis, semi"),
	headingsOf(unsupported, "special ordered sets", "sos, sos1, sos2"),
	headingsOf(unsupported, "the extensions of integer solvers", "user cuts, pwlobj, pwl, scenario"),
	headingsOf(bounds, "", "bounds, bound"),
	headingsOf(generals, "", "generals, general, gen, integers, integer, int"),
	headingsOf(binaries, "", "binaries, binary, bin"),
	headingsOf(end, "", "end"),
}

var senses = map[string]bool{
	"minimize": false, "minimise": false, "minimum": false, "min": false,
	"maximize": true, "maximise": true, "maximum": true, "max": true,
}

type parser struct {
	scanner
	linear.Model
	heading heading
	// items counts the terms and statements.
	items int
}

func (p *parser) errorf(format string, args ...any) error {
	return diag.OnLine(p.token.line, format, args...)
}

const otherFormat = "this looks like the LP format of lp_solve, which is not that of CPLEX, Gurobi and HiGHS; have lp_solve write MPS with -wfmps"

func (p *parser) expected(what string) error {
	switch {
	case p.token.kind == endOfFile:
		return p.errorf("the file ends where %s should follow; it seems to be cut short", what)
	case p.token.is(";"):
		return p.errorf("a statement does not end with a semicolon; %s", otherFormat)
	case p.token.is(","):
		return p.errorf("expected %s, but found a comma; a number has a decimal point and no separators", what)
	case p.token.is("->"):
		return p.errorf("indicator constraints are not supported; state them with a bound that a binary variable switches")
	}
	return p.errorf("expected %s, but found %v", what, p.token)
}

func (p *parser) parse() error {
	if err := p.sense(); err != nil {
		return err
	}
	if err := p.objective(); err != nil {
		return err
	}
	for p.heading.section != end {
		if h, after, ok := p.atHeading(); ok {
			p.heading, p.scanner = h, after
		} else if err := p.statement(); err != nil {
			return err
		}
	}
	if p.token.kind != endOfFile {
		p.Notef(p.token.line, "the text after End is left out")
	}
	p.nameRows()
	p.noteSurprises()
	return nil
}

func (p *parser) sense() error {
	p.next()
	maximize, ok := senses[strings.ToLower(p.token.text)]
	switch {
	case p.token.kind == endOfFile:
		return errors.New("the file is empty")
	case p.token.is("/"):
		return p.errorf("a comment starts with a backslash; %s", otherFormat)
	case !ok:
		return p.errorf("an LP file starts with Minimize or Maximize, but this one starts with %v", p.token)
	}
	p.Maximize = maximize
	if p.next(); p.token.is(":") {
		p.next()
	}
	if ahead := p.scanner; ahead.take("multi", "-", "objectives") {
		return p.errorf("several objectives are not supported")
	}
	return nil
}

// take moves past the words for as long as they match.
func (s *scanner) take(words ...string) bool {
	for _, word := range words {
		if !strings.EqualFold(s.token.text, word) {
			return false
		}
		s.next()
	}
	return true
}

// atHeading recognizes a keyword that starts a section, and returns the scanner after it.
// Keywords are not reserved: one that is used as a name is a name.
func (p *parser) atHeading() (heading, scanner, bool) {
	inList := p.heading.section == generals || p.heading.section == binaries
	if p.token.kind != name || inList && p.HasColumn(p.token.text) {
		return heading{}, scanner{}, false
	}
	for _, group := range headings {
		for _, h := range group {
			if len(h.words[0]) != len(p.token.text) {
				continue
			}
			if after := p.scanner; after.take(h.words...) && p.isHeading(h, &after) {
				return h, after, true
			}
		}
	}
	return heading{}, scanner{}, false
}

// isHeading judges by what follows the words on their line.
func (p *parser) isHeading(h heading, after *scanner) bool {
	opensRows := h.section == constraints && p.heading.section == objective
	switch t := after.token; {
	case after.startsLine():
		return true
	case t.is(":"):
		// A keyword with a colon is the name of a row only if the row goes on in that line.
		after.next()
		return opensRows || len(h.words) > 1 || after.startsLine()
	case t.kind == sign:
		return opensRows
	default:
		return t.kind == number || t.kind == name && !t.isWord("free")
	}
}

func (p *parser) statement() error {
	if p.token.kind == endOfFile {
		return p.errorf("the file ends without End; it seems to be cut short, and if it is whole, add that line")
	}
	if err := p.checkMemory(); err != nil {
		return err
	}
	switch p.heading.section {
	case objective:
		return p.expected("a sign, or a section such as Subject To")
	case constraints:
		return p.constraint()
	case bounds:
		return p.bound()
	case generals, binaries:
		return p.integer()
	default:
		return p.errorf("%s (section %s) are not supported", p.heading.holds, strings.ReplaceAll(strings.Join(p.heading.words, " "), " - ", "-"))
	}
}

// noteSurprises tells of what is legal, but probably not what its writer meant.
func (p *parser) noteSurprises() {
	const comment = `\* constant term = `
	if at := strings.Index(p.text, comment); at >= 0 {
		p.Notef(1+strings.Count(p.text[:at], "\n"), "glpsol wrote the objective's constant as a comment, so the objective's value leaves it out")
	}
	if _, k, found := p.A.Repeated(len(p.Rows), len(p.Columns)); found {
		e := p.A.List[k]
		p.Notef(p.A.Lines[k], "%.40q stands twice in the row %.40q; terms that repeat are added up", p.Columns[e.Col].Name, p.Rows[e.Row].Name)
	}
	for _, c := range p.Columns {
		if c.Upper < 0 && !c.HasLower {
			p.Notef(c.UpperLine, "%.40q has a negative upper bound, and its lower bound stays 0; to have none, write -inf <= %.40[1]s", c.Name)
			break
		}
	}
	for _, c := range p.Columns {
		if _, divisor, ok := strings.Cut(c.Name, "/"); ok && isDigit(divisor, 0) && numberLength(divisor) == len(divisor) {
			p.Notef(c.LowerLine, "%.40q is the name of a variable, since the LP format has no division", c.Name)
			break
		}
	}
}
