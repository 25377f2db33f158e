package syntax

// Participle takes some kilobytes and tens of microseconds for each token, and a
// generated sum or list can have a million. Their terms repeat a few patterns, so
// each pattern is matched once, and the grammar sees a whole run as one token.
const (
	shortestWithRuns = 256 // tokens of a statement
	longestSegment   = 64  // tokens
)

// A segment is a term of a sum or an entry of a list, with its match.
type segment struct {
	tokens cursor
	rule   *exprRule
}

// separates reports whether token i is a comma, or a sign between two operands.
func (c cursor) separates(i int) bool {
	return c.at(i).kind == tMark && c[i].text == "," || c.at(i).kind == tSign && c.at(i-1).endsOperand()
}

// segmentAfter returns the short expression between the separator at i and the
// next of its kind. Its rule is nil if there is none.
func (p *parser) segmentAfter(i int) segment {
	depth := 0
	for end := i + 1; end < min(len(p.tokens), i+longestSegment) && depth >= 0; end++ {
		switch t := &p.tokens[end]; {
		case t.opens():
			depth++
		case t.closes():
			depth--
		case depth == 0 && t.kind == p.tokens[i].kind && p.tokens.separates(end):
			return p.matchSegment(p.tokens[i+1 : end])
		}
	}
	return segment{}
}

func (p *parser) matchSegment(tokens cursor) segment {
	if p.segments == nil {
		p.segments = map[string]*exprRule{}
	}
	pattern := patternOf(tokens)
	rule, known := p.segments[pattern]
	if !known {
		rule, _ = parseFeed(exprGrammar(), &feed{parser: &parser{tokens: tokens}})
		p.segments[pattern] = rule
	}
	return segment{tokens, rule}
}

// eachSegment visits the run that follows the separator at i, and returns the index of the separator that ends it.
func (p *parser) eachSegment(i int, visit func(separator *token, s segment)) int {
	for s := p.segmentAfter(i); s.rule != nil; s = p.segmentAfter(i) {
		visit(&p.tokens[i], s)
		i += 1 + len(s.tokens)
	}
	return i
}

// run returns the kind and the end of the run that starts at token i, if one does.
// That of a sum starts at a sign, and that of a list after a comma.
func (p *parser) run(i int) (k kind, end int) {
	skip := func(*token, segment) {}
	switch {
	case p.tokens.separates(i) && p.tokens[i].kind == tSign:
		return tTerms, p.eachSegment(i, skip)
	case p.tokens.separates(i-1) && p.tokens[i-1].kind == tMark:
		return tEntries, p.eachSegment(i-1, skip)
	}
	return 0, i
}

// within builds an expression from a rule whose positions count in other tokens.
func (p *parser) within(tokens cursor, build func() *Expr) *Expr {
	defer func(outer cursor) { p.tokens = outer }(p.tokens)
	p.tokens = tokens
	return build()
}
