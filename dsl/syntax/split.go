package syntax

import "slices"

// maxNesting bounds the depth of brackets and calls.
const maxNesting = 1000

// split cuts tokens into statements, so that an error in one leaves the others
// readable.
func split(tokens cursor) []cursor {
	matchBrackets(tokens)
	var statements []cursor
	for len(tokens) > 0 {
		n := statementLength(tokens)
		statements = append(statements, tokens[:n:n])
		tokens = tokens[n:]
	}
	return statements
}

// matchBrackets turns each bracket that has no partner into a tBad, which
// leaves the rest balanced.
func matchBrackets(tokens cursor) {
	var open []int
	abandon := func(from int) {
		for _, i := range open[from:] {
			markBad(&tokens[i], "this "+tokens[i].text+" is never closed; add the missing "+partner(tokens[i].text))
		}
		open = open[:from]
	}
	for i := range tokens {
		switch t, top := &tokens[i], len(open)-1; {
		case t.opens():
			open = append(open, i)
		case surelyStarts(tokens[i:]):
			abandon(0)
		case !t.closes():
		case top < 0:
			markBad(t, "this "+t.text+" closes nothing; remove it or add the missing "+partner(t.text))
		case tokens[open[top]].text == partner(t.text):
			open = open[:top]
		case top > 0 && tokens[open[top-1]].text == partner(t.text) && !tokens.at(i+1).is(t.text):
			abandon(top)
			open = open[:top-1]
		default:
			opener := &tokens[open[top]]
			markBad(opener, "this "+opener.text+" is closed by "+t.text+"; it needs "+partner(opener.text))
			markBad(t, opener.text)
			open = open[:top]
		}
	}
	abandon(0)
}

func markBad(t *token, complaint string) { t.kind, t.text = tBad, complaint }

func partner(bracket string) string {
	switch bracket {
	case "(":
		return ")"
	case ")":
		return "("
	case "[":
		return "]"
	}
	return "["
}

// surelyStarts reports whether a line can only be the start of a statement.
func surelyStarts(line cursor) bool {
	word, next := line.at(0), line.at(1)
	return word.first && word.kind == tName && next.isAtom() && !next.first &&
		(slices.Contains(statementWords, word.text) || isSubjectTo(line))
}

func isSubjectTo(line cursor) bool {
	return line.at(0).isName("subject") && line.at(1).isName("to") && !line.at(1).first
}

func statementLength(tokens cursor) int {
	if isSubjectTo(tokens) {
		if tokens.at(2).is(":") {
			return 3
		}
		return 2
	}
	depth := 0
	for i := range tokens {
		t := &tokens[i]
		if i > 0 && t.first && depth == 0 && endsBefore(tokens, i) {
			return i
		}
		if t.opens() {
			depth++
		} else if t.closes() {
			depth--
		}
	}
	return len(tokens)
}

// endsBefore reports whether a statement ends before the line that starts at i.
func endsBefore(tokens cursor, i int) bool {
	if tokens[i].is("for") {
		return false
	}
	next := tokens.at(i + 1)
	named := tokens[i].kind == tName && (next.is(":") || next.assigns())
	return !tokens[i-1].continues() || named || surelyStarts(tokens[i:])
}

// tag refines the kinds of a statement's tokens by their neighbours.
func tag(s cursor) {
	head := 0
	if s[0].isName("override") && s.at(1).kind == tName {
		s[0].kind = tWord
		head++
	}
	word := s.at(head)
	if fitsAsKeyword(s[head:]) {
		word.kind = tWord
		head++
	}
	takesLabel := word.kind != tWord || word.is("minimize") || word.is("maximize") || word.is("assert")
	if name := s.at(head); name.kind == tName {
		if takesLabel && s.at(head+1).is(":") {
			name.kind = tLabel
		} else if word.kind != tWord && s.at(head+1).assigns() {
			name.kind = tTarget
		}
	}
	tagInside(s)
}

func fitsAsKeyword(s cursor) bool {
	word, next := s.at(0), s.at(1)
	if word.kind != tName {
		return false
	}
	switch word.text {
	case "set", "param", "var", "let", "def", "output", "drop":
		return next.kind == tName
	case "include":
		return next.isAtom()
	case "assert":
		return next.startsOperand() && (!next.is("[") || next.Start > word.End)
	case "minimize", "maximize":
		return next.isAtom() || next.startsOperand() && !compares(s)
	}
	return false
}

// compares reports whether a statement's main expression is a comparison.
func compares(s cursor) bool {
	depth := 0
	for i := range s {
		switch t := &s[i]; {
		case t.opens():
			depth++
		case t.closes():
			depth--
		case depth > 0:
		case t.is("if"), t.is("for"):
			return false
		case t.kind == tOperator && precedence(t.text) == comparing:
			return true
		}
	}
	return false
}

func tagInside(s cursor) {
	inClause := []bool{false} // for each open bracket, and for the statement
	for i := range s {
		top := len(inClause) - 1
		switch t := &s[i]; {
		case t.opens():
			inClause = append(inClause, false)
		case t.closes() && top > 0:
			inClause = inClause[:top]
		case t.is("for"):
			inClause[top] = true
		case t.is("if") && inClause[top]:
			t.kind = tFilter
		case t.is(",") && s.at(i+1).closes():
			t.kind = tLastComma
		case t.kind == tName && top > 0 && s.at(i+1).is("="):
			t.kind = tTarget
		}
	}
}

// lexicalError returns the first mistake that is plain without the grammar.
// A stray character is told before a bracket, which it may have hidden.
func lexicalError(s cursor, text string) *Error {
	var bracket *Error
	depth := 0
	for i := range s {
		switch t := &s[i]; {
		case t.kind == tBad && !slices.Contains([]byte("()[]"), text[t.Start]):
			return &Error{t.Span, t.text}
		case t.kind == tBad && bracket == nil:
			bracket = &Error{t.Span, t.text}
		}
		switch text[s[i].Start] {
		case ')', ']':
			depth--
		case '(', '[':
			if depth++; depth > maxNesting {
				return errorAt(s[i].Span, "brackets and calls nest deeper than the limit of 1,000; name some parts with let")
			}
		}
	}
	return bracket
}
