package syntax

// Precedences, as in Python.
const (
	choosing = iota + 1
	either
	both
	negating
	comparing
	adding
	multiplying
	signing
	raising
)

// maxDepth bounds the depth of a tree. Runs of signs, powers, conditionals and
// indexes deepen it without any bracket.
const maxDepth = 10 * maxNesting

func precedence(operator string) int {
	switch operator {
	case "if", "else":
		return choosing
	case "or":
		return either
	case "and":
		return both
	case "+", "-":
		return adding
	case "*", "/", "//", "@":
		return multiplying
	case "^":
		return raising
	}
	return comparing
}

// A term is an operator or an operand of a flat expression.
type term struct {
	operator *token
	operand  *operandRule
	// tokens are those in which the operand's positions count.
	tokens cursor
}

// A climber builds the tree of flat terms by precedence climbing.
type climber struct {
	*parser
	terms []term
}

func (p *parser) enter(levels int) int {
	if p.depth += levels; p.depth > maxDepth {
		p.fail(p.tokens[0].Span, "signs, powers, conditions and indexes nest deeper than the limit of 10,000; name some parts with let")
	}
	return levels
}

func (p *parser) leave(levels int) { p.depth -= levels }

// expr builds an expression, or returns nil for one that was left out.
func (p *parser) expr(rule *exprRule) *Expr {
	if rule == nil {
		return nil
	}
	below := len(p.stack)
	p.addAll(segment{p.tokens, rule})
	c := climber{p, p.stack[below:]}
	e := c.conditional()
	if p.stack = p.stack[:below]; len(c.terms) > 0 {
		p.fail(c.terms[0].operator.Span, "this else has no if; write a if condition else b")
	}
	return e
}

func (p *parser) addAll(s segment) {
	p.add(&s.rule.Head, s.tokens)
	for i := range s.rule.Tail {
		tail := &s.rule.Tail[i]
		if tail.Run != nil {
			p.eachSegment(tail.Run.Pos.Offset, func(sign *token, s segment) {
				p.stack = append(p.stack, term{operator: sign})
				p.addAll(s)
			})
			continue
		}
		p.stack = append(p.stack, term{operator: &s.tokens[tail.Operator.Pos.Offset]})
		p.add(&tail.Operand, s.tokens)
	}
}

func (p *parser) add(rule *operandRule, tokens cursor) {
	if rule.Prefix != nil {
		for _, t := range rule.Prefix.Operators {
			p.stack = append(p.stack, term{operator: &tokens[t.Pos.Offset]})
		}
		rule = &rule.Prefix.Operand
	}
	p.stack = append(p.stack, term{operand: rule, tokens: tokens})
}

func (c *climber) pop() term {
	t := c.terms[0]
	c.terms = c.terms[1:]
	return t
}

// next returns the coming operator, or noToken at the end.
func (c *climber) next() *token {
	if len(c.terms) == 0 {
		return &noToken
	}
	return c.terms[0].operator
}

// abandon ends an expression after an error, which may be that it is too deep.
func (c *climber) abandon() *Expr {
	c.terms = nil
	return &Expr{Span: c.err.Span, Kind: Number}
}

func (c *climber) conditional() *Expr {
	then := c.binary(either)
	if !c.next().is("if") {
		return then
	}
	defer c.leave(c.enter(1))
	word := c.pop().operator
	condition := c.binary(either)
	if !c.next().is("else") {
		c.fail(word.Span, "this if has no else; write a if condition else b, "+
			"or switch a constraint off with `else true`, or put the if after a for clause")
		return c.abandon()
	}
	c.pop()
	otherwise := c.conditional()
	return &Expr{Span: Span{then.Start, otherwise.End}, Kind: Conditional, Args: []*Expr{then, condition, otherwise}}
}

// binary builds the operators of at least the given precedence. Those of one
// precedence share a node, so a long sum is wide rather than deep.
func (c *climber) binary(least int) *Expr {
	e := c.unary(least)
	for len(c.terms) > 0 && precedence(c.next().text) >= least {
		level := precedence(c.next().text)
		e = &Expr{Span: e.Span, Kind: Binary, Args: []*Expr{e}}
		if level == comparing {
			e.Kind = Comparison
		}
		for len(c.terms) > 0 && precedence(c.next().text) == level {
			operator := c.pop().operator.text
			if operator == "not" {
				operator = "not in"
			}
			right := c.rightOf(level)
			e.Ops, e.Args, e.End = append(e.Ops, operator), append(e.Args, right), right.End
		}
	}
	return e
}

func (c *climber) rightOf(level int) *Expr {
	if level != raising {
		return c.binary(level + 1)
	}
	defer c.leave(c.enter(1))
	return c.binary(raising)
}

func (c *climber) unary(least int) *Expr {
	if c.err != nil {
		return c.abandon()
	}
	t := c.pop()
	if t.operand != nil {
		return c.within(t.tokens, func() *Expr { return c.operand(t.operand) })
	}
	defer c.leave(c.enter(1))
	level := signing
	if t.operator.is("not") {
		if level = negating; least > negating {
			c.fail(t.operator.Span, "not needs parentheses here, as in (not a)")
		}
	}
	operand := c.binary(level)
	return &Expr{Span: Span{t.operator.Start, operand.End}, Kind: Unary, Text: t.operator.text, Args: []*Expr{operand}}
}
