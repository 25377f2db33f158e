package syntax

import (
	"strings"
	"sync"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/cvxgo/cvxgo/internal/textfile"
)

// maxErrors bounds the errors of one file, which may be no model at all.
const maxErrors = 100

// maxPatterns bounds the matches that are kept for use again.
const maxPatterns = 256

// Parse reads a .cvx file saved in UTF-8, UTF-16 or Windows-1252. It reports
// mistakes in [File.Errors] and goes on with the next statement.
func Parse(src []byte) *File {
	file, _ := parseFile(src, batchTokens, func(*Statement, cursor, *pattern) {})
	return file
}

// ParseExpr reads one expression, such as the value of a command-line setting.
// The file holds its text and any error, in which case the expression is nil.
func ParseExpr(text string) (*File, *Expr) {
	file := newFile(strings.ToValidUTF8(text, "\uFFFD"))
	tokens, _ := lex(file.Text)
	if len(tokens) == 0 {
		file.Errors = []Error{{Span{0, len(file.Text)}, "a value is missing"}}
		return file, nil
	}
	matchBrackets(tokens)
	tagInside(tokens)
	p := parser{text: file.Text, tokens: tokens, err: lexicalError(tokens, file.Text)}
	if p.err == nil {
		if rule := p.matchExpr(); rule != nil {
			if e := p.expr(rule); p.err == nil {
				return file, e
			}
		}
	}
	file.Errors = []Error{*p.err}
	return file, nil
}

// exprRules has the matches of short expressions by their patterns. A sweep reads the same ones at each point.
var exprRules struct {
	sync.Mutex
	matched map[string]*exprRule
}

func (p *parser) matchExpr() *exprRule {
	if len(p.tokens) >= shortestWithRuns {
		return match(exprGrammar(), p)
	}
	exprRules.Lock()
	defer exprRules.Unlock()
	key := patternOf(p.tokens)
	if exprRules.matched[key] == nil {
		if exprRules.matched == nil || len(exprRules.matched) == maxPatterns {
			exprRules.matched = map[string]*exprRule{}
		}
		exprRules.matched[key] = match(exprGrammar(), p)
	}
	return exprRules.matched[key]
}

// parseFile also returns the comments. It shows visit each statement with its tagged
// tokens, which last until the next batch, and its pattern if it has one.
func parseFile(src []byte, batch int, visit func(*Statement, cursor, *pattern)) (file *File, comments cursor) {
	text, err := textfile.Decode(src)
	if file = newFile(textfile.Unfence(text)); err != nil {
		file.Errors = []Error{{Message: err.Error()}}
		return file, nil
	}
	scan, matched := scanner{text: file.Text}, map[string]*pattern{}
	var p parser
batches:
	for all := cursor(nil); scan.offset < len(scan.text); {
		all = scan.batch(all, batch)
		for _, tokens := range split(all) {
			if len(file.Errors) == maxErrors {
				file.Errors = append(file.Errors, Error{tokens[0].Span, "too many errors; the rest of the file is not read"})
				break batches
			}
			p = parser{text: file.Text, tokens: tokens, stack: p.stack}
			statement := p.statement(matched)
			if p.err != nil {
				file.Errors = append(file.Errors, *p.err)
			}
			visit(statement, tokens, p.pattern)
			file.Statements = append(file.Statements, statement)
		}
	}
	describe(file, scan.comments)
	return file, scan.comments
}

// A parser builds the tree of one statement and keeps its first error.
type parser struct {
	text    string
	tokens  cursor
	depth   int
	err     *Error
	pattern *pattern
	// stack holds the terms of the expressions that are being built.
	stack []term
	// segments holds the match of each pattern in the runs of a long statement.
	segments map[string]*exprRule
}

func (p *parser) fail(span Span, format string, args ...any) {
	if p.err == nil {
		p.err = errorAt(span, format, args...)
	}
}

func (p *parser) token(t lexer.Token) *token { return &p.tokens[t.Pos.Offset] }

// quote gives the user's text of a span, on one line and not too long.
func (p *parser) quote(span Span) string {
	if p.err != nil { // Spans after an error are stand-ins, and only the first message is kept.
		return ""
	}
	text := p.text[span.Start:span.End]
	return shorten(strings.Join(strings.Fields(text[:min(len(text), 400)]), " "))
}

// statement builds the tree. A rule refers to tokens only by their positions, so
// statements of one pattern, as in a generated file, share it through matched.
func (p *parser) statement(matched map[string]*pattern) *Statement {
	if isSubjectTo(p.tokens) {
		p.tokens[0].kind, p.tokens[1].kind = tWord, tWord
		return &Statement{Span: p.tokens.span(), Word: "subject to"}
	}
	tag(p.tokens)
	s := p.head()
	head := *s
	if p.err = lexicalError(p.tokens, p.text); p.err == nil {
		key := patternOf(p.tokens)
		if p.pattern = matched[key]; p.pattern == nil || p.pattern.rule == nil {
			if len(matched) == maxPatterns {
				clear(matched)
			}
			p.pattern = &pattern{rule: match(statementGrammar(), p)}
			matched[key] = p.pattern
		}
		if p.pattern.uses++; p.pattern.rule != nil {
			p.body(s, p.pattern.rule)
		}
	}
	if p.err == nil {
		return s
	}
	*s = head
	s.Broken = true
	if s.Word == "" && s.Name == nil && p.tokens[0].kind == tName && p.tokens.at(1).kind == tName {
		// A misspelt statement word: "parm a = 1" was meant to define a.
		s.Name = nameOf(&p.tokens[1])
	}
	return s
}

// head reads a statement's word and name from the tags, as it can even when
// the rest is wrong.
func (p *parser) head() *Statement {
	s := &Statement{Span: p.tokens.span()}
	rest := p.tokens
	if rest[0].is("override") {
		s.Override, rest = true, rest[1:]
	}
	if rest[0].kind == tWord {
		s.Word, rest = rest[0].text, rest[1:]
	}
	switch t := rest.at(0); {
	case t.kind == tTarget:
		s.Word, s.Name = rest[1].text, nameOf(t)
	case t.kind == tLabel:
		s.Name = nameOf(t)
	case t.kind == tName && definesName(s.Word):
		s.Name = nameOf(t)
	}
	return s
}

func definesName(word string) bool {
	return word != "" && word != "minimize" && word != "maximize" && word != "assert" && word != "include"
}

func nameOf(t *token) *Expr { return &Expr{Span: t.Span, Kind: Name, Text: t.text} }

// names picks the names out of a run of tokens.
func (p *parser) names(tokens []lexer.Token) []*Expr {
	var names []*Expr
	for _, t := range tokens {
		if t := p.token(t); t.kind == tName {
			names = append(names, nameOf(t))
		}
	}
	return names
}

func (p *parser) body(s *Statement, rule *statementRule) {
	switch {
	case rule.Declaration != nil:
		p.declaration(s, rule.Declaration)
	case rule.Definition != nil:
		s.Value = p.expr(&rule.Definition.Value)
	case rule.Function != nil:
		s.Params, s.Value = p.names(rule.Function.Params), p.expr(&rule.Function.Value)
	case rule.Objective != nil:
		s.Value = p.expr(&rule.Objective.Value)
	case rule.Assert != nil:
		s.Value, s.Message = p.family(&rule.Assert.Condition), p.expr(rule.Assert.Message)
	case rule.Include != nil:
		s.Value = p.atom(*rule.Include)
	case rule.Assignment != nil:
		s.Value = p.expr(&rule.Assignment.Value)
	case rule.Constraint != nil:
		s.Value = p.family(rule.Constraint)
	}
}

func (p *parser) declaration(s *Statement, rule *declarationRule) {
	if shape := rule.Shape; shape != nil {
		if len(shape.Items) == 0 {
			p.fail(p.between(shape.Open, shape.Close), "a size is missing; a scalar needs no brackets")
		}
		s.Shape = p.items(shape.Items, Index)
	}
	s.Attributes, s.Value = p.names(rule.Attributes), p.expr(rule.Value)
}

func (p *parser) family(rule *constraintRule) *Expr {
	return p.withClauses(p.expr(&rule.Value), rule.Clauses)
}

// withClauses returns body, or a Generator of it if there are clauses.
func (p *parser) withClauses(body *Expr, clauses []clauseRule) *Expr {
	if len(clauses) == 0 {
		return body
	}
	if len(clauses) > maxNesting {
		p.fail(body.Span, "for and if clauses nest deeper than the limit of 1,000")
	}
	e := &Expr{Span: body.Span, Kind: Generator, Args: []*Expr{body}}
	for i := range clauses {
		word, value := p.token(clauses[i].Word), p.expr(&clauses[i].Value)
		clause := &Expr{Span: Span{word.Start, value.End}, Kind: If, Args: []*Expr{value}}
		if word.is("for") {
			clause.Kind, clause.Args = For, append(clause.Args, p.names(clauses[i].Names)...)
		}
		e.Args, e.End = append(e.Args, clause), value.End
	}
	return e
}
