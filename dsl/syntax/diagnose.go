package syntax

import (
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/internal/nearest"
)

// forms shows how each statement is written.
var forms = map[string]string{
	"set":      `set assets = ["a", "b"]`,
	"param":    "param mu[assets] = 0",
	"var":      "var x[3] nonneg",
	"let":      "let h = T / K",
	"def":      "def f(a, b) = a + b",
	"output":   "output total = sum(x)",
	"minimize": "minimize sum(x)",
	"maximize": "maximize sum(x)",
	"assert":   `assert a < 1, "a must be below 1"`,
	"include":  `include "limits.cvx"`,
	"override": "override let h = 1",
	"drop":     "drop budget",
}

// otherWords maps how other languages start a statement to how this one does.
var otherWords = map[string]string{
	"min": "minimize", "max": "maximize", "variable": "var", "variables": "var", "parameter": "param",
	"const": "param", "import": "include", "function": "def", "print": "output", "st": "subject to",
}

// A parseFailure is the token at which a statement stopped making sense.
type parseFailure struct {
	*parser
	index         int
	before, found *token
	// bracket is the innermost open bracket, or noToken.
	bracket *token
	// word is the statement's keyword, or "", and start indexes what follows it.
	word  string
	start int
}

// diagnose explains, in terms of the user's text, why token i cannot stand where it does.
func (p *parser) diagnose(i int) *Error {
	m := parseFailure{parser: p, index: i, before: p.tokens.at(i - 1), found: p.tokens.at(i), bracket: &noToken}
	for ; p.tokens.at(m.start).kind == tWord; m.start++ {
		m.word = p.tokens[m.start].text
	}
	for j, depth := i-1, 0; j >= 0 && m.bracket == &noToken; j-- {
		if t := &p.tokens[j]; t.closes() {
			depth++
		} else if t.opens() {
			if depth--; depth < 0 {
				m.bracket = t
			}
		}
	}
	for _, explain := range []func() *Error{m.misspeltWord, m.malformedHead, m.malformedClause, m.missingValue, m.strayMark} {
		if err := explain(); err != nil {
			return err
		}
	}
	return m.missingOperator()
}

// place is the token found, or the last one if the statement ended too soon.
func (m *parseFailure) place() Span {
	if m.found == &noToken {
		return m.before.Span
	}
	return m.found.Span
}

func (m *parseFailure) misspeltWord() *Error {
	first := m.tokens.at(m.start)
	if first.kind != tName || m.word != "" && m.word != "override" {
		return nil
	}
	second := m.tokens.at(m.start + 1)
	if second.is(second.text) && reservedWords[second.text] != 0 && forms[first.text] != "" && m.index <= m.start+2 {
		return errorAt(second.Span, "%s is a reserved word and cannot be a name", second.text)
	}
	if m.index != m.start+1 || !m.found.isAtom() {
		return nil
	}
	if form := forms[first.text]; form != "" {
		return errorAt(m.found.Span, "%s needs a name here, as in: %s", first.text, form)
	}
	if slices.Contains([]string{"boolean", "bool", "binary", "integer", "int"}, first.text) {
		return errorAt(first.Span, "a variable's kind follows its name, as in: var z[3] boolean, or var k integer")
	}
	word, ok := otherWords[strings.ToLower(first.text)]
	if !ok && len(first.text) > 2 {
		word, ok = nearest.Match(first.text, append([]string{"subject"}, statementWords...))
	}
	if word == "subject" {
		word = "subject to"
	}
	if ok {
		return errorAt(first.Span, "no statement starts with %s; did you mean %s?", m.quote(first.Span), word)
	}
	return nil
}

// malformedHead explains a mistake before the = of a statement with a keyword.
func (m *parseFailure) malformedHead() *Error {
	if m.word != "include" && (!definesName(m.word) || m.word == "override") {
		return nil
	}
	for i := range m.index {
		if m.tokens[i].is("=") {
			return nil
		}
	}
	declares := m.word == "param" || m.word == "var" || m.word == "set"
	form := forms[m.word]
	switch {
	case m.bracket != &noToken && declares:
		return nil
	case m.word == "include" && m.index == m.start:
		return errorAt(m.place(), "a file's name needs quotes, as in: %s", form)
	case m.found.is(",") && m.bracket == &noToken && m.index == m.start+1:
		return errorAt(m.place(), "one %s statement takes one name; give each its own line", m.word)
	case declares && m.found.is("("):
		return errorAt(m.place(), "a shape takes square brackets, as in: %s", form)
	case declares && m.found.is("["):
		return errorAt(m.place(), "all sizes go in one pair of brackets, straight after the name, as in: %s x[3, 4]", m.word)
	case m.word == "var" && m.found.is(","):
		return errorAt(m.place(), "attributes follow the shape as plain words, with no comma, as in: var X[3, 3] psd")
	case m.word == "var" && (m.found.is(">>") || m.found.is("<<")):
		return errorAt(m.place(), "a semidefinite matrix is declared like: var X[3, 3] psd; write other bounds as a constraint on its own line")
	case m.word == "var" && m.found.kind == tOperator:
		return errorAt(m.place(), "a var takes only attributes, such as nonneg or integer; write other bounds as a constraint on its own line")
	case m.word == "let" && m.found.is("("):
		return errorAt(m.place(), "a let has no arguments; a function is written: %s", forms["def"])
	case m.word != "def" && m.found.is("["):
		return errorAt(m.place(), "%s takes its shape from its value, so leave the brackets out, as in: %s", m.word, form)
	case m.found == &noToken:
		return errorAt(m.place(), "this %s is not complete; it is written like: %s", m.word, form)
	}
	return errorAt(m.place(), "%s cannot stand here; %s is written like: %s", m.quote(m.found.Span), m.word, form)
}

func (m *parseFailure) malformedClause() *Error {
	i := m.index - 1
	for t := m.tokens.at(i); t.kind == tName || t.is(",") || t.is("("); t = m.tokens.at(i) {
		i--
	}
	switch {
	case m.tokens.at(i).is("for"):
		return errorAt(m.place(), "a for clause is written: for k in range(K)")
	case m.found.is("for") && (m.index == 0 || m.found.first && m.bracket == &noToken):
		return errorAt(m.place(), "the for clause comes after its constraint, as in: x[k] >= 0 for k in range(K)")
	case m.found.is("for") && m.before.endsOperand():
		return errorAt(m.place(), "this for clause needs brackets: write [… for …] for a list or sum(… for …) for a sum")
	case m.found.is("if") && m.index == 0:
		return errorAt(m.place(), "a line cannot start with if; join it to the line above, or write a if condition else b")
	case m.found.is("else") && m.index == 0:
		return errorAt(m.place(), "a line cannot start with else; end the line above with it, or use parentheses")
	}
	return nil
}

func (m *parseFailure) missingValue() *Error {
	switch {
	case m.before.endsOperand():
		return nil
	case m.index == 0 && m.found.kind == tOperator:
		return errorAt(m.place(), "a line cannot start with %s; to continue a statement, end the line above with it", m.quote(m.found.Span))
	case m.index == 0:
		return errorAt(m.place(), "a value is missing before %s", m.quote(m.found.Span))
	case m.before.is("not") && m.tokens.at(m.index-2).endsOperand():
		return errorAt(m.before.Span, "not cannot stand between two values; write `and not`, `not in` or !=")
	case m.found == &noToken:
		return errorAt(m.place(), "a value is missing after %s", m.quote(m.before.Span))
	case m.found.kind == tTarget:
		return errorAt(m.tokens[m.index+1].Span, "= gives a name its value; to compare, write ==")
	}
	return errorAt(m.place(), "a value is missing between %s and %s", m.quote(m.before.Span), m.quote(m.found.Span))
}

func (m *parseFailure) strayMark() *Error {
	next := m.tokens.at(m.index + 1)
	switch {
	case m.found.is("=") && m.word == "":
		return errorAt(m.place(), "= gives a whole param its value; for an equality constraint write ==")
	case m.found.is("="):
		return errorAt(m.place(), "= cannot stand inside an expression; to compare, write ==, and to name an objective, write name:")
	case m.found.assigns():
		return errorAt(m.place(), "%s adds to a whole let or a named objective, so only its name can stand on the left", m.found.text)
	case m.found.is(",") && m.before.kind == tNumber && next.kind == tNumber && next.Start == m.found.End:
		return errorAt(m.place(), "a number has no commas: write 1_000 for a thousand, 0.5 for a half and [1, 2] for a list")
	case m.found.is(","):
		return errorAt(m.place(), "this comma is outside any brackets; write a list as [a, b], and each constraint on its own line")
	case m.found.is(":"):
		return errorAt(m.place(), "only a plain name can stand before a colon, as in: budget: sum(x) == 1")
	}
	return nil
}

func (m *parseFailure) missingOperator() *Error {
	if m.found == &noToken {
		return errorAt(m.place(), "the statement ends too soon after %s", m.quote(m.before.Span))
	}
	before, found := m.quote(m.before.Span), m.quote(m.found.Span)
	switch {
	case m.bracket != &noToken:
		return errorAt(m.place(), "a comma or an operator is missing between %s and %s, inside %s%s",
			before, found, m.bracket.text, partner(m.bracket.text))
	case m.found.isName("subject"):
		return errorAt(m.place(), "subject to starts a line of its own")
	case m.word == "assert" && m.found.kind == tString:
		return errorAt(m.place(), "a comma is missing before the message, as in: %s", forms["assert"])
	case m.before.kind == tNumber && m.found.kind == tNumber:
		return errorAt(m.place(), "an operator is missing between %s and %s; a large number is written like 1_000_000", before, found)
	}
	return errorAt(m.place(), "an operator is missing between %s and %s; for a product write %[1]s * %[2]s", before, found)
}
