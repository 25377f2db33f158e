package expr

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/clip"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// Descriptions are cut short at this depth of nesting and this many characters.
const (
	deepestDescribed = 6
	longestDescribed = 80
	longestListed    = 4
)

// How tightly an expression binds, to decide where it needs brackets.
const (
	bindsSum = iota
	bindsProduct
	bindsPower
	bindsAtom
)

// String returns the expression as the user wrote it, or else in the modelling language.
func (n *Node) String() string { return shorten(n.describe(deepestDescribed, bindsSum)) }

// operand is like String, with brackets around anything but a name or a call.
func (n *Node) operand() string { return shorten(n.describe(deepestDescribed, bindsAtom)) }

// Sized returns a clause such as "x has 3 entries" or "A is 2×3".
func (n *Node) Sized() string {
	switch s := n.shape; {
	case s.Rank() == 0:
		return fmt.Sprintf("%s is a scalar", n)
	case s == array.Of(1):
		return fmt.Sprintf("%s has 1 entry", n)
	case s.Rank() == 1:
		return fmt.Sprintf("%s has %d entries", n, s.Dim(0))
	}
	return fmt.Sprintf("%s is %s", n, crossed(n.shape))
}

func crossed(s array.Shape) string {
	return strings.ReplaceAll(strings.Trim(s.String(), "[]"), ", ", "×")
}

func shorten(text string) string { return clip.Line(text, longestDescribed) }

func (n *Node) describe(depth, context int) string {
	if name := n.Name(); name != "" {
		return name
	}
	text := ""
	if n.source != nil {
		text = n.source.Text()
	}
	if text == "" {
		text = n.spell(depth)
	}
	return bracketed(text, context)
}

// bracketed puts text in brackets if it binds less tightly than its context.
func bracketed(text string, context int) string {
	if bindingOf(text) < context {
		return "(" + text + ")"
	}
	return text
}

// unbracketed takes off brackets that enclose the whole text.
func unbracketed(text string) string {
	if strings.HasPrefix(text, "(") && strings.HasSuffix(text, ")") && outsideBrackets(text) == "(" {
		return strings.TrimSpace(text[1 : len(text)-1])
	}
	return text
}

// bindingOf goes by the text, since the node for x @ x or for a constant does not tell how it was written.
func bindingOf(text string) int {
	if _, err := strconv.ParseFloat(text, 64); err == nil && text[0] != '-' {
		return bindsAtom
	}
	switch text = outsideBrackets(text); {
	case strings.ContainsAny(strings.TrimPrefix(text, "-"), "+-−<>=") || strings.Contains(text, " if "):
		return bindsSum
	case strings.ContainsAny(text, "-*/@×"):
		return bindsProduct
	case strings.Contains(text, "^"):
		return bindsPower
	}
	return bindsAtom
}

// outsideBrackets leaves only the opening bracket of each bracketed part.
func outsideBrackets(text string) string {
	depth := 0
	return strings.Map(func(r rune) rune {
		inside := depth > 0
		switch r {
		case '(', '[':
			depth++
		case ')', ']':
			depth--
		}
		if inside {
			return -1
		}
		return r
	}, text)
}

func (n *Node) binds() int {
	switch n.op {
	case opAdd, opSub:
		return bindsSum
	case opNeg, opMul, opDiv, opMatMul:
		return bindsProduct
	default:
		return bindsAtom
	}
}

var operatorSymbols = map[op]string{opAdd: " + ", opSub: " - ", opMul: " * ", opDiv: " / ", opMatMul: " @ "}

func (n *Node) spell(depth int) string {
	if depth == 0 && n.op != opConstant {
		return "…"
	}
	depth--
	if n.op == opMul && n.detail != nil && n.detail.isDiagonal {
		return "diag(" + n.b.describe(depth, bindsSum) + ")"
	}
	switch n.op {
	case opConstant:
		return spellConstant(n.Array())
	case opAdd, opSub, opMul, opDiv, opMatMul:
		return n.a.describe(depth, n.binds()) + operatorSymbols[n.op] + n.b.describe(depth, n.binds()+1)
	case opNeg:
		return "-" + n.a.describe(depth, bindsProduct)
	case opAlias:
		return n.a.describe(depth, bindsAtom)
	case opEntry:
		return n.a.describe(depth, bindsAtom) + array.Format(n.a.shape.Unravel(int(n.number)))
	case opView:
		return n.a.describe(depth, bindsAtom) + spellView(*n.detail.view, n.a.shape)
	case opJoin:
		return "[" + spellList(n.detail.args, depth) + "]"
	case opSum:
		return "sum(" + n.a.describe(depth, bindsSum) + spellAxis(n.detail.axis) + ")"
	case opFunc:
		fn := n.detail.fn
		return fn.Name + "(" + spellList(n.detail.args, depth) + fn.Extra + spellAxis(n.detail.axis) + ")"
	case opPerspective:
		return "perspective(" + spellList(n.operands(), depth) + ")"
	default:
		return "(an expression with an error)"
	}
}

func spellAxis(axis int) string {
	if axis == array.AllAxes {
		return ""
	}
	return ", axis=" + strconv.Itoa(axis)
}

func spellList(nodes []*Node, depth int) string {
	words := seq.Map(nodes[:min(len(nodes), longestListed)], func(n *Node) string { return n.describe(depth, bindsSum) })
	if len(nodes) > longestListed {
		words = append(words, "…")
	}
	return strings.Join(words, ", ")
}

func spellConstant(a array.Array) string {
	if a.Shape.Rank() > 1 {
		return "[a constant " + crossed(a.Shape) + " array]"
	}
	words := seq.Make(min(a.Shape.Size(), longestListed), func(i int) string { return strconv.FormatFloat(a.At(i), 'g', 6, 64) })
	if a.Shape.Rank() == 0 {
		return words[0]
	}
	if a.Shape.Size() > longestListed {
		words = append(words, "…")
	}
	return "[" + strings.Join(words, ", ") + "]"
}

// spellView writes the common views as they are typed.
func spellView(v array.View, of array.Shape) string {
	line := v.List == nil && v.Shape.Rank() == 1 && v.Shape.Size() > 0
	switch {
	case of.Rank() == 2 && v.List == nil && v.Shape == array.Of(of.Dim(1), of.Dim(0)) && v.Strides[0] == 1:
		return ".T"
	case line && of.Rank() == 1 && v.Strides[0] == 1:
		return fmt.Sprintf("[%d:%d]", v.Offset, v.Offset+v.Shape.Dim(0))
	case line && of.Rank() == 2 && v.Strides[0] == 1 && v.Shape.Dim(0) == of.Dim(1):
		return fmt.Sprintf("[%d, :]", v.Offset/of.Dim(1))
	case line && of.Rank() == 2 && v.Strides[0] == of.Dim(1) && v.Shape.Dim(0) == of.Dim(0):
		return fmt.Sprintf("[:, %d]", v.Offset)
	}
	return "[…]"
}
