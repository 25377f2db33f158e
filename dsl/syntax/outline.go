package syntax

import "sync"

// A generated file can have a million constraints, whose trees would take most of the
// memory of its model. They repeat a few patterns, and with the match of its pattern a
// tree is quickly built again from the text.

// leastRepeats is how many statements share a match before it takes less memory than their trees.
const leastRepeats = 8

// A pattern is a match with the number of statements that have had it.
type pattern struct {
	rule *statementRule
	uses int
}

// ParseOutline is like [Parse], but may leave out the Value of a constraint that has
// no for clause. [File.Value] gives it.
func ParseOutline(src []byte) *File {
	file, _ := parseFile(src, batchTokens, func(s *Statement, _ cursor, of *pattern) {
		if of != nil && of.uses > leastRepeats && !s.Broken && s.Word == "" && s.Value.Kind != Generator {
			s.Value, s.rule, s.valueAt = nil, of.rule, uint32(s.Value.Start-s.Start)
		}
	})
	return file
}

// Value returns the Value of one of the file's statements. If [ParseOutline] has
// left it out, each call builds a new one.
func (f *File) Value(s *Statement) *Expr {
	if s.rule == nil {
		return s.Value
	}
	scan := scanner{text: f.Text[:s.End], offset: s.Start}
	p := idleParsers.Get().(*parser)
	p.text, p.tokens = f.Text, scan.batch(p.tokens, allTokens)
	tag(p.tokens)
	value := p.family(s.rule.Constraint)
	p.text, p.segments = "", nil
	idleParsers.Put(p)
	return value
}

// idleParsers have room for tokens and terms, which would be more garbage than the trees.
var idleParsers = sync.Pool{New: func() any { return new(parser) }}

// ValueSpan returns the span of the statement's Value, whether or not that was left
// out. It is empty if there is none.
func (s *Statement) ValueSpan() Span {
	switch {
	case s.rule != nil:
		return Span{s.Start + int(s.valueAt), s.End}
	case s.Value != nil:
		return s.Value.Span
	}
	return Span{}
}
