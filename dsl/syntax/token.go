package syntax

// kind is a token's type. The lexer gives the first group; tag refines some
// into the second, so that one token of lookahead decides every rule.
type kind uint8

const (
	tName kind = iota + 1
	tNumber
	tString
	tSign     // + or -
	tOperator // any other that stands between two operands
	tMark     // brackets, punctuation, and the reserved words for and not
	tComment
	tBad // text is the complaint

	tWord      // a statement word where it is a keyword
	tLabel     // the name before the colon of a constraint, objective or assert
	tTarget    // the name before =, += or -=, also of a keyword argument
	tLastComma // a comma just before a closing bracket
	tFilter    // the if of a for clause
	tRow       // a whole list of plain numbers
	tTerms     // a run of a long sum's signs and terms
	tEntries   // a run of a long list's entries
)

type token struct {
	Span
	kind kind
	// first marks the first token of a line.
	first bool
	// text is the canonical spelling, or the contents of a string.
	text   string
	number float64
}

// is reports whether t is the given operator, mark or keyword.
func (t *token) is(text string) bool {
	return t.text == text && t.kind != tString && t.kind != tName && t.kind != tLabel && t.kind != tTarget
}

func (t *token) isName(text string) bool { return t.kind == tName && t.text == text }
func (t *token) opens() bool             { return t.is("(") || t.is("[") }
func (t *token) closes() bool            { return t.is(")") || t.is("]") }
func (t *token) assigns() bool           { return t.is("=") || t.is("+=") || t.is("-=") }
func (t *token) isAtom() bool            { return t.kind == tName || t.kind == tNumber || t.kind == tString }
func (t *token) endsOperand() bool       { return t.isAtom() || t.closes() || t.is(".T") }

func (t *token) startsOperand() bool {
	return t.isAtom() || t.opens() || t.kind == tSign || t.is("not")
}

// continues reports whether a statement goes on when a line ends with t.
func (t *token) continues() bool { return !t.endsOperand() && !t.opens() && t.kind != tBad }

// cursor gives safe access to tokens past either end.
type cursor []token

var noToken token

func (c cursor) at(i int) *token {
	if i < 0 || i >= len(c) {
		return &noToken
	}
	return &c[i]
}

func (c cursor) span() Span { return Span{c[0].Start, c[len(c)-1].End} }

var statementWords = []string{
	"set", "param", "var", "let", "def", "output", "minimize", "maximize", "assert", "include", "override", "drop",
}

var reservedWords = map[string]kind{
	"for": tMark, "not": tMark, "if": tOperator, "else": tOperator, "in": tOperator, "and": tOperator, "or": tOperator,
}

type symbol struct {
	kind kind
	text string
}

// symbols maps each spelling of up to two characters to its canonical one.
var symbols = map[string]symbol{
	"+": {tSign, "+"}, "-": {tSign, "-"}, "−": {tSign, "-"}, "–": {tSign, "-"},
	"*": {tOperator, "*"}, "×": {tOperator, "*"}, "/": {tOperator, "/"}, "//": {tOperator, "//"},
	"@": {tOperator, "@"}, "^": {tOperator, "^"}, "**": {tOperator, "^"},
	"<=": {tOperator, "<="}, "≤": {tOperator, "<="}, "⩽": {tOperator, "<="}, "<": {tOperator, "<"},
	">=": {tOperator, ">="}, "≥": {tOperator, ">="}, "⩾": {tOperator, ">="}, ">": {tOperator, ">"},
	">>": {tOperator, ">>"}, "⪰": {tOperator, ">>"}, "≽": {tOperator, ">>"},
	"<<": {tOperator, "<<"}, "⪯": {tOperator, "<<"}, "≼": {tOperator, "<<"},
	"==": {tOperator, "=="}, "!=": {tOperator, "!="}, "≠": {tOperator, "!="},
	"=": {tMark, "="}, "+=": {tMark, "+="}, "-=": {tMark, "-="}, "−=": {tMark, "-="},
	"(": {tMark, "("}, ")": {tMark, ")"}, "[": {tMark, "["}, "]": {tMark, "]"},
	",": {tMark, ","}, ":": {tMark, ":"},

	"=<": {tBad, "write <= rather than =<"},
	"=>": {tBad, "write >= rather than =>"},
	"<>": {tBad, "write != rather than <>"},
	":=": {tBad, "write = rather than :="},
	"*=": {tBad, "only += and -= can change a let or an objective; use override to replace it"},
	"/=": {tBad, "only += and -= can change a let or an objective; use override to replace it"},
	".*": {tBad, "write * rather than .*; it is already elementwise"},
	"./": {tBad, "write / rather than ./; it is already elementwise"},
	".^": {tBad, "write ^ rather than .^; it is already elementwise"},
	"..": {tBad, "there is no .. or ...; write range(a, b) for a range and a:b for a slice"},
	"%":  {tBad, "% only follows a number directly, as in 5%; for a remainder use mod(a, b)"},
	";":  {tBad, "; is not used: put each statement on its own line, and write a matrix as [[1, 2], [3, 4]]"},
	"{":  {tBad, "braces are not used; write a list as [a, b] and a sum as sum(f(k) for k in range(K))"},
	"}":  {tBad, "braces are not used; write a list as [a, b] and a sum as sum(f(k) for k in range(K))"},
	"&":  {tBad, "write and rather than &"},
	"|":  {tBad, "| is not used; write abs(x), norm(x) or the word or"},
	"‖":  {tBad, "‖ is not used; write norm(x)"},
	"!":  {tBad, "write not rather than !"},
	"~":  {tBad, "write not rather than ~"},
	"$":  {tBad, "write amounts without a currency sign, as in 85_000"},
	"\\": {tBad, `\ is not used; to continue a line, end it with an operator or open a bracket`},
	"²":  {tBad, "write ^2 rather than ²"},
	"³":  {tBad, "write ^3 rather than ³"},
	"·":  {tBad, "write * for an elementwise product or @ for a dot product rather than ·"},
	"÷":  {tBad, "write / rather than ÷"},
	"∞":  {tBad, "write inf rather than ∞"},
	"√":  {tBad, "write sqrt(x) rather than √"},
	"∑":  {tBad, "write sum(x) rather than ∑"},
	"≻":  {tBad, "a matrix inequality cannot be strict; write >> with a margin, as in P >> 1e-6 * eye(n)"},
	"≺":  {tBad, "a matrix inequality cannot be strict; write << with a margin, as in M << -1e-6 * eye(n)"},
	"∈":  {tBad, "write in rather than ∈"},
}
