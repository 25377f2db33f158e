package syntax

import "github.com/alecthomas/participle/v2/lexer"

func (p *parser) between(first, last lexer.Token) Span {
	return Span{p.token(first).Start, p.token(last).End}
}

// operand builds what stands between two operators, less its prefixes.
func (p *parser) operand(rule *operandRule) *Expr {
	defer p.leave(p.enter(len(rule.Postfix)))
	var e *Expr
	switch {
	case rule.Round != nil:
		e = p.round(rule.Round)
	case rule.Square != nil:
		e = p.list(p.between(rule.Square.Open, rule.Square.Close), rule.Square.Items)
	default:
		e = p.atom(rule.Atom)
	}
	for i := range rule.Postfix {
		e = p.suffix(e, &rule.Postfix[i])
	}
	return e
}

func (p *parser) atom(at lexer.Token) *Expr {
	switch t := p.token(at); t.kind {
	case tName:
		return nameOf(t)
	case tString:
		return &Expr{Span: t.Span, Kind: String, Text: t.text}
	case tNumber:
		return &Expr{Span: t.Span, Kind: Number, Number: t.number}
	}
	rest := p.tokens[at.Pos.Offset:]
	return row(rest[:rowLength(rest)])
}

// row builds a list of signed numbers straight from its tokens.
func row(tokens cursor) *Expr {
	numbers := make([]Expr, 0, len(tokens)/2)
	list := &Expr{Span: tokens.span(), Kind: List, Args: make([]*Expr, 0, len(tokens)/2)}
	for i := range tokens {
		if tokens[i].kind != tNumber {
			continue
		}
		number := Expr{Span: tokens[i].Span, Kind: Number, Number: tokens[i].number}
		if sign := &tokens[i-1]; sign.kind == tSign {
			number.Start = sign.Start
			if sign.is("-") {
				number.Number = -number.Number
			}
		}
		numbers = append(numbers, number)
		list.Args = append(list.Args, &numbers[len(numbers)-1])
	}
	return list
}

// round builds a tuple, or an expression whose span takes in its parentheses.
func (p *parser) round(rule *roundRule) *Expr {
	span := p.between(rule.Open, rule.Close)
	if len(rule.Items) != 1 || rule.Comma {
		return p.list(span, rule.Items)
	}
	e := p.item(&rule.Items[0], List)
	e.Span = span
	return e
}

func (p *parser) list(span Span, rules []itemRule) *Expr {
	items := p.items(rules, List)
	for _, item := range items {
		switch {
		case item.Kind != Generator:
		case len(items) == 1:
			return &Expr{Span: span, Kind: Comprehension, Args: item.Args}
		default:
			p.fail(item.Span, "a for clause cannot share its brackets with other entries; give it its own [ ] and join them with hstack")
		}
	}
	return &Expr{Span: span, Kind: List, Args: items}
}

func (p *parser) suffix(base *Expr, rule *suffixRule) *Expr {
	switch {
	case rule.Call != nil:
		return p.call(base, rule.Call)
	case rule.Index != nil:
		brackets := p.between(rule.Index.Open, rule.Index.Close)
		if len(rule.Index.Items) == 0 {
			p.fail(brackets, "an index is missing; write [:] for all entries")
		}
		args := append([]*Expr{base}, p.items(rule.Index.Items, Index)...)
		return &Expr{Span: Span{base.Start, brackets.End}, Kind: Index, Args: args}
	}
	return &Expr{Span: Span{base.Start, p.token(rule.Transpose).End}, Kind: Transpose, Args: []*Expr{base}}
}

func (p *parser) call(callee *Expr, rule *roundRule) *Expr {
	brackets := p.between(rule.Open, rule.Close)
	if callee.Kind != Name || p.text[callee.Start] == '(' {
		p.fail(brackets, "an operator is missing before this (; for a product write %s * %s", p.quote(callee.Span), p.quote(brackets))
	}
	args := p.items(rule.Items, Call)
	for i := 1; i < len(args); i++ {
		if args[i-1].Kind == Keyword && args[i].Kind != Keyword {
			p.fail(args[i].Span, "an argument without a name cannot follow %s; move it forward", p.quote(args[i-1].Span))
		}
	}
	return &Expr{Span: Span{callee.Start, brackets.End}, Kind: Call, Text: callee.Text, Args: args}
}

func (p *parser) items(rules []itemRule, within Kind) []*Expr {
	items := make([]*Expr, 0, len(rules))
	for i := range rules {
		if rules[i].Run == nil {
			items = append(items, p.item(&rules[i], within))
			continue
		}
		p.eachSegment(rules[i].Run.Pos.Offset-1, func(_ *token, s segment) {
			items = append(items, p.within(s.tokens, func() *Expr { return p.expr(s.rule) }))
		})
	}
	return items
}

// item builds one entry of a Call, an Index or a List.
func (p *parser) item(rule *itemRule, within Kind) *Expr {
	e := p.expr(rule.Value)
	if len(rule.Cuts) > 0 {
		if e = p.slice(e, rule.Cuts); within != Index || len(rule.Clauses) > 0 {
			p.fail(e.Span, "the slice %s can only stand in an index, as in x[1:3]; for a list of integers use range", p.quote(e.Span))
		}
	}
	if e = p.withClauses(e, rule.Clauses); within == Index && len(rule.Clauses) > 0 {
		p.fail(e.Span, "a list of indexes needs brackets of its own, as in x[[k for k in range(3)]]")
	}
	if rule.Keyword == nil {
		return e
	}
	name := p.token(*rule.Keyword)
	if within != Call {
		p.fail(name.Span, "%s= can only name an argument of a function; to compare, write ==", name.text)
	}
	return &Expr{Span: Span{name.Start, e.End}, Kind: Keyword, Text: name.text, Args: []*Expr{e}}
}

func (p *parser) slice(from *Expr, cuts []cutRule) *Expr {
	e := &Expr{Span: p.token(cuts[0].Colon).Span, Kind: Slice, Args: []*Expr{from, nil, nil}}
	if from != nil {
		e.Start = from.Start
	}
	for i := range cuts {
		colon := p.token(cuts[i].Colon)
		if i == 2 {
			p.fail(colon.Span, "a slice has at most three parts, start:stop:step")
			break
		}
		e.End = colon.End
		if part := p.expr(cuts[i].Value); part != nil {
			e.Args[i+1], e.End = part, part.End
		}
	}
	return e
}
