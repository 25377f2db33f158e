package syntax

import (
	"errors"
	"io"
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// The grammar is LL(1) on tagged tokens, so parsing never backtracks. Operators
// form a flat list, which keeps the recursion as shallow as the brackets;
// operators.go gives them their precedence.

type statementRule struct {
	Override    bool             `parser:"@'override'?"`
	Declaration *declarationRule `parser:"( @@"`
	Definition  *definitionRule  `parser:"| @@"`
	Function    *functionRule    `parser:"| @@"`
	Objective   *objectiveRule   `parser:"| @@"`
	Assert      *assertRule      `parser:"| @@"`
	Include     *lexer.Token     `parser:"| 'include' @String"`
	Drop        *lexer.Token     `parser:"| 'drop' @Name"`
	Assignment  *assignmentRule  `parser:"| @@"`
	Constraint  *constraintRule  `parser:"| @@ )"`
}

type declarationRule struct {
	Shape      *squareRule   `parser:"('set' | 'param' | 'var') Name @@?"`
	Attributes []lexer.Token `parser:"@(Name*)"`
	Value      *exprRule     `parser:"('=' @@)?"`
}

type definitionRule struct {
	Value exprRule `parser:"('let' | 'output') Name '=' @@"`
}

type functionRule struct {
	Params []lexer.Token `parser:"'def' Name '(' @((Name (',' Name)*)?) LastComma? ')'"`
	Value  exprRule      `parser:"'=' @@"`
}

type objectiveRule struct {
	Value exprRule `parser:"('minimize' | 'maximize') (Label ':')? @@"`
}

type assertRule struct {
	Condition constraintRule `parser:"'assert' @@"`
	Message   *exprRule      `parser:"(',' @@)?"`
}

type assignmentRule struct {
	Value exprRule `parser:"Target ('=' | '+=' | '-=') @@"`
}

type constraintRule struct {
	Value   exprRule     `parser:"((Label ':' @@) | @@)"`
	Clauses []clauseRule `parser:"@@*"`
}

type clauseRule struct {
	Word  lexer.Token   `parser:"( @Filter | @'for'"`
	Names []lexer.Token `parser:"  @(Name (',' Name)* | '(' Name (',' Name)* ')') 'in' )"`
	Value exprRule      `parser:"@@"`
}

type exprRule struct {
	Head operandRule `parser:"@@"`
	Tail []tailRule  `parser:"@@*"`
}

type tailRule struct {
	Run      *lexer.Token `parser:"@Terms |"`
	Operator lexer.Token  `parser:"( @(Operator | Sign) | @'not' 'in' )"`
	Operand  operandRule  `parser:"@@"`
}

type operandRule struct {
	Prefix  *prefixRule  `parser:"( @@"`
	Atom    lexer.Token  `parser:"| ( @(Name | Number | String | Row)"`
	Round   *roundRule   `parser:"  | @@"`
	Square  *squareRule  `parser:"  | @@ )"`
	Postfix []suffixRule `parser:"  @@* )"`
}

// prefixRule takes a whole run of prefixes, so its operand has none.
type prefixRule struct {
	Operators []lexer.Token `parser:"@((Sign | 'not') (Sign | 'not')*)"`
	Operand   operandRule   `parser:"@@"`
}

type suffixRule struct {
	Call      *roundRule  `parser:"  @@"`
	Index     *squareRule `parser:"| @@"`
	Transpose lexer.Token `parser:"| @'.T'"`
}

type roundRule struct {
	Open  lexer.Token `parser:"@'('"`
	Items []itemRule  `parser:"(@@ (',' @@)*"`
	Comma bool        `parser:"@LastComma?)?"`
	Close lexer.Token `parser:"@')'"`
}

type squareRule struct {
	Open  lexer.Token `parser:"@'['"`
	Items []itemRule  `parser:"(@@ (',' @@)* LastComma?)?"`
	Close lexer.Token `parser:"@']'"`
}

type itemRule struct {
	Run     *lexer.Token `parser:"@Entries |"`
	Keyword *lexer.Token `parser:"( (@Target '='"`
	Value   *exprRule    `parser:"   @@ | @@) "`
	Cuts    []cutRule    `parser:"  @@* | @@ @@* )"`
	Clauses []clauseRule `parser:"@@*"`
}

type cutRule struct {
	Colon lexer.Token `parser:"@':'"`
	Value *exprRule   `parser:"@@?"`
}

// tokenTypes tells participle the kinds that the grammar names.
type tokenTypes struct{}

func (tokenTypes) Symbols() map[string]lexer.TokenType {
	types := map[string]lexer.TokenType{"EOF": lexer.EOF}
	for name, k := range map[string]kind{
		"Name": tName, "Number": tNumber, "String": tString, "Sign": tSign, "Operator": tOperator,
		"Label": tLabel, "Target": tTarget, "LastComma": tLastComma, "Filter": tFilter, "Row": tRow,
		"Terms": tTerms, "Entries": tEntries,
	} {
		types[name] = lexer.TokenType(k)
	}
	return types
}

func (tokenTypes) Lex(string, io.Reader) (lexer.Lexer, error) {
	return nil, errors.New("syntax: the grammar reads tokens, not text")
}

var (
	statementGrammar = sync.OnceValue(buildGrammar[statementRule])
	exprGrammar      = sync.OnceValue(buildGrammar[exprRule])
)

func buildGrammar[Rule any]() *participle.Parser[Rule] {
	return participle.MustBuild[Rule](participle.Lexer(tokenTypes{}), participle.UseLookahead(0))
}

// feed hands a statement's tokens to participle, with each one's index as its
// offset. A list of plain numbers goes as one token, since data pasted into a
// model can be long.
type feed struct {
	*parser
	next int
	// runs makes one token of each run of a sum or a list too.
	runs bool
}

func (f *feed) Next() (lexer.Token, error) {
	out := lexer.Token{Type: lexer.EOF, Pos: lexer.Position{Offset: f.next}}
	if f.next == len(f.tokens) {
		return out, nil
	}
	if f.runs {
		if k, end := f.run(f.next); end > f.next {
			f.next, out.Type = end, lexer.TokenType(k)
			return out, nil
		}
	}
	if n := rowLength(f.tokens[f.next:]); n > 0 && !f.tokens.at(f.next-1).endsOperand() {
		f.next += n
		out.Type = lexer.TokenType(tRow)
		return out, nil
	}
	t := &f.tokens[f.next]
	f.next++
	out.Type = lexer.TokenType(t.kind)
	out.Value = t.literal()
	return out, nil
}

// literal returns the text by which the grammar may ask for a token, or "".
func (t *token) literal() string {
	if t.kind == tMark || t.kind == tWord || t.is("in") {
		return t.text
	}
	return ""
}

// patternOf returns all that the grammar can see of some tokens.
func patternOf(tokens cursor) string {
	pattern := make([]byte, 0, 2*len(tokens))
	for i := range tokens {
		pattern = append(append(pattern, byte(tokens[i].kind)), tokens[i].literal()...)
	}
	return string(pattern)
}

// rowLength counts the tokens of a leading list of signed numbers, or returns 0.
func rowLength(s cursor) int {
	if !s[0].is("[") {
		return 0
	}
	for i := 1; ; i += 2 {
		if s.at(i).kind == tSign {
			i++
		}
		switch {
		case s.at(i).kind != tNumber:
			return 0
		case s.at(i + 1).is("]"):
			return i + 2
		case s.at(i+1).kind == tLastComma:
			return i + 3
		case !s.at(i + 1).is(","):
			return 0
		}
	}
}

// match parses tokens by a rule, or says what is wrong with them.
func match[Rule any](grammar *participle.Parser[Rule], p *parser) *Rule {
	runs := len(p.tokens) >= shortestWithRuns
	rule, err := parseFeed(grammar, &feed{parser: p, runs: runs})
	if k, _ := p.run(unexpectedAt(err)); runs && k == tEntries { // These may be the names of a def or a for.
		rule, err = parseFeed(grammar, &feed{parser: p})
	}
	if err == nil {
		return rule
	}
	if at := unexpectedAt(err); at >= 0 {
		p.err = p.diagnose(at)
	} else {
		p.fail(p.tokens[0].Span, "this statement has more terms in a row than the limit of 1,000,000; use sum or read")
	}
	return nil
}

func parseFeed[Rule any](grammar *participle.Parser[Rule], f *feed) (*Rule, error) {
	peeker, err := lexer.Upgrade(f)
	if err != nil {
		return nil, err
	}
	rule, err := grammar.ParseFromLexer(peeker)
	if err != nil {
		return nil, err
	}
	return rule, nil
}

// unexpectedAt returns the index of the token that a parse failed on, or -1.
func unexpectedAt(err error) int {
	var unexpected *participle.UnexpectedTokenError
	if errors.As(err, &unexpected) {
		return unexpected.Unexpected.Pos.Offset
	}
	return -1
}
