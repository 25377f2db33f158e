package xlsx

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/internal/num"
)

// parser computes a formula as it reads it. What it is not sure of is Uncomputed, and so
// is all that depends on it. The calculator of the excelize library would instead make 0
// of a circular reference, and has no limits.
type parser struct {
	book  *Book
	sheet *Sheet
	rest  string
	shift Address
	err   error
}

// An operand is a value, or an area of a sheet.
type operand struct {
	Value
	sheet *Sheet
	area  Area
	// logical marks the result of a comparison, which is no number in other comparisons or in text.
	logical bool
}

var unknown = Value{Kind: Uncomputed}

func number(x float64) Value {
	if !num.IsFinite(x) {
		return unknown
	}
	return Value{Kind: Number, Number: x}
}

// float is NaN for what is not a number.
func (v Value) float() float64 {
	if v.Kind != Number && v.Kind != Empty {
		return math.NaN()
	}
	return v.Number
}

func (p *parser) fail(err error) operand {
	p.err, p.rest = cmp.Or(p.err, err), ""
	return operand{Value: unknown}
}

func (p *parser) skip() { p.rest = strings.TrimLeft(p.rest, " \n\r") }

func (p *parser) take(token string) (found bool) {
	p.skip()
	p.rest, found = strings.CutPrefix(p.rest, token)
	return found
}

// operators are by rising precedence. All group from the left, and a sign binds tighter than any.
var operators = [][]string{{"<=", ">=", "<>", "=", "<", ">"}, {"&"}, {"+", "-"}, {"*", "/"}, {"^"}}

func (p *parser) expression(level int) operand {
	if level == len(operators) {
		return p.signed()
	}
	x := p.expression(level + 1)
	for {
		i := slices.IndexFunc(operators[level], p.take)
		if i < 0 {
			return x
		}
		y := p.expression(level + 1)
		if level <= 1 && (x.logical || y.logical) {
			x = operand{Value: unknown}
		}
		x = operand{Value: apply(operators[level][i], p.scalar(x), p.scalar(y)), logical: level == 0}
	}
}

func apply(operator string, a, b Value) Value {
	x, y := a.float(), b.float()
	switch operator {
	case "+":
		return number(x + y)
	case "-":
		return number(x - y)
	case "*":
		return number(x * y)
	case "/":
		return number(x / y)
	case "^":
		return number(power(x, y))
	case "&":
		const longestText = 32767
		if !a.isPlainText() || !b.isPlainText() || len(a.Text)+len(b.Text) > longestText {
			return unknown
		}
		return Value{Kind: Text, Text: a.text() + b.text()}
	}
	order := cmp.Compare(shown(x), shown(y))
	if isText := func(v Value) bool { return v.Kind == Text || v.Kind == Empty }; isText(a) && isText(b) && (operator == "=" || operator == "<>") {
		order = cmp.Compare(strings.ToLower(a.Text), strings.ToLower(b.Text))
	} else if math.IsNaN(x) || math.IsNaN(y) {
		return unknown
	}
	if strings.IndexByte(operator, "<=>"[order+1]) >= 0 {
		return number(1)
	}
	return number(0)
}

func power(x, y float64) float64 {
	if math.IsNaN(x+y) || x == 0 && y == 0 {
		return math.NaN()
	}
	return math.Pow(x, y)
}

// shown rounds to the 15 digits by which spreadsheets compare and round.
func shown(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', 14, 64), 64)
	return x
}

// isPlainText reports whether a value is spelled alike in every locale.
func (v Value) isPlainText() bool {
	return v.Kind == Text || v.float() == math.Trunc(v.Number) && math.Abs(v.Number) < 1e11
}

func (v Value) text() string {
	if v.Kind == Number {
		return strconv.FormatFloat(v.Number, 'f', -1, 64)
	}
	return v.Text
}

func (p *parser) signed() (x operand) {
	p.book.depth++
	defer func() { p.book.depth-- }()
	switch err := p.book.step(); {
	case err != nil || p.book.depth > deepest:
		return p.fail(cmp.Or(err, errUncomputed))
	case p.take("-"):
		return operand{Value: number(0 - p.scalar(p.signed()).float())}
	case p.take("+"):
		return p.signed()
	}
	for x = p.primary(); p.take("%"); {
		x = operand{Value: number(p.scalar(x).float() / 100)}
	}
	return x
}

var (
	stringPattern = regexp.MustCompile(`^"(?:[^"]|"")*"`)
	numberPattern = regexp.MustCompile(`^(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?`)
	namePattern   = regexp.MustCompile(`^(?:'(?:[^']|'')+'!)?[\pL\d_.$:!]+`)
)

func (p *parser) match(pattern *regexp.Regexp) string {
	token := pattern.FindString(p.rest)
	p.rest = p.rest[len(token):]
	return token
}

func (p *parser) primary() operand {
	if p.take("(") {
		if x := p.expression(0); p.take(")") {
			return x
		}
		return p.fail(errUncomputed)
	}
	if token := p.match(stringPattern); token != "" {
		return operand{Value: Value{Kind: Text, Text: strings.ReplaceAll(token[1:len(token)-1], `""`, `"`)}}
	}
	if token := p.match(numberPattern); token != "" {
		x, _ := strconv.ParseFloat(token, 64)
		return operand{Value: number(x)}
	}
	name := p.match(namePattern)
	if !p.take("(") {
		return p.reference(name)
	}
	var args []operand
	for more := true; more; more = p.take(",") {
		args = append(args, p.expression(0))
	}
	if !p.take(")") {
		return p.fail(errUncomputed)
	}
	return p.call(strings.TrimPrefix(strings.ToUpper(name), "_XLFN."), args)
}

func (p *parser) reference(text string) operand {
	x := operand{sheet: p.sheet}
	sheet, cells, elsewhere := CutSheet(text)
	if elsewhere {
		x.sheet = p.book.Sheet(sheet)
	}
	var ok bool
	if x.area, ok = shiftedArea(cells, p.shift); !ok && !elsewhere {
		for _, n := range p.book.names {
			if strings.EqualFold(n.Name, text) && (n.local && n.Sheet == p.sheet || !n.local && !ok) {
				x.sheet, x.area, ok = n.Sheet, n.Area, true
			}
		}
	}
	if !ok || x.sheet == nil {
		return p.fail(errUncomputed)
	}
	if err := p.book.load(x.sheet); err != nil {
		return p.fail(err)
	}
	return x
}

func (p *parser) scalar(x operand) Value {
	switch {
	case x.sheet == nil:
		return x.Value
	case x.area.First != x.area.Last:
		return unknown
	}
	v, err := p.book.computed(x.sheet, x.area.First)
	if err != nil {
		return p.fail(err).Value
	}
	return v
}
