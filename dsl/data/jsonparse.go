package data

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

const maxNesting = 1000

type nodeKind uint8

const (
	numberNode nodeKind = iota
	stringNode
	listNode
	objectNode
)

// node is a JSON value. In an object it carries its own key.
type node struct {
	kind      nodeKind
	offset    int
	value     float64
	key, text string
	items     []node
}

// source is the text of a JSON file.
type source struct{ file, text string }

func (s *source) errorAt(offset int, message string) *Error {
	before := s.text[:offset]
	column := utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:]) + 1
	return &Error{s.file, strings.Count(before, "\n") + 1, column, message}
}

// parser keeps the places and the order of keys, which encoding/json loses, and
// takes what people's files have: comments, trailing commas, NaN and Infinity.
type parser struct {
	*source
	at int
	// open holds the items of the lists and objects being read, so that each is allocated once.
	open []node
}

func (p *parser) document() (node, *Error) {
	if p.skip(); p.at == len(p.text) {
		return node{}, &Error{File: p.file, Message: "the file is empty"}
	}
	root, err := p.value(0)
	if p.skip(); err == nil && p.at < len(p.text) {
		err = p.expected("the end of the file, which holds one value")
	}
	return root, err
}

func (p *parser) skip() {
	for p.at < len(p.text) {
		rest := p.text[p.at:]
		switch {
		case rest[0] == ' ' || rest[0] == '\n' || rest[0] == '\t':
			p.at++
		case strings.HasPrefix(rest, "\u00a0"):
			p.at += len("\u00a0")
		case strings.HasPrefix(rest, "//"):
			comment, _, _ := strings.Cut(rest, "\n")
			p.at += len(comment)
		case strings.HasPrefix(rest, "/*") && strings.Contains(rest[2:], "*/"):
			p.at += strings.Index(rest[2:], "*/") + len("/**/")
		default:
			return
		}
	}
}

func (p *parser) take(b byte) bool {
	if p.skip(); p.at < len(p.text) && p.text[p.at] == b {
		p.at++
		return true
	}
	return false
}

func (p *parser) word() string {
	rest := p.text[p.at:]
	for i := range len(rest) {
		switch rest[i] {
		case ' ', '\n', '\t', ',', ':', ']', '}', '/':
			return rest[:max(i, 1)]
		}
	}
	return rest
}

func (p *parser) expected(what string) *Error {
	if p.at == len(p.text) {
		return p.errorAt(p.at, "the JSON ends too soon; expected "+what)
	}
	return p.errorAt(p.at, fmt.Sprintf("this is not valid JSON: expected %s, but found %s", what, quote(p.word())))
}

func (p *parser) value(depth int) (node, *Error) {
	p.skip()
	n := node{offset: p.at}
	var err *Error
	switch {
	case depth > maxNesting:
		err = p.errorAt(p.at, fmt.Sprintf("brackets nest deeper than the limit of %d", maxNesting))
	case p.take('['):
		n.kind = listNode
		n.items, err = p.items(']', func() (node, *Error) { return p.value(depth + 1) })
	case p.take('{'):
		n.kind = objectNode
		seen := map[string]bool{}
		n.items, err = p.items('}', func() (node, *Error) { return p.member(depth+1, seen) })
	case p.take('"'):
		n.kind = stringNode
		n.text, err = p.restOfString()
	default:
		n.value, err = p.literal()
	}
	return n, err
}

func (p *parser) items(closer byte, item func() (node, *Error)) ([]node, *Error) {
	first := len(p.open)
	for !p.take(closer) {
		n, err := item()
		if err != nil {
			return nil, err
		}
		p.open = append(p.open, n)
		if p.take(closer) {
			break
		}
		if !p.take(',') {
			return nil, p.expected(fmt.Sprintf(`"," or "%c"`, closer))
		}
	}
	items := slices.Clone(p.open[first:])
	p.open = p.open[:first]
	return items, nil
}

func (p *parser) member(depth int, seen map[string]bool) (node, *Error) {
	if !p.take('"') {
		return node{}, p.expected("a key in double quotes")
	}
	start := p.at - 1
	key, err := p.restOfString()
	switch {
	case err != nil:
		return node{}, err
	case seen[key]:
		return node{}, p.errorAt(start, fmt.Sprintf("the key %s stands twice in this object; keep one", quote(key)))
	case !p.take(':'):
		return node{}, p.expected(`":"`)
	}
	seen[key] = true
	n, err := p.value(depth)
	n.key = key
	return n, err
}

func (p *parser) restOfString() (string, *Error) {
	start, escaped := p.at-1, false
	for i := p.at; i < len(p.text) && p.text[i] != '\n'; i++ {
		switch p.text[i] {
		case '\\':
			escaped = true
			i++
		case '"':
			text := p.text[p.at:i]
			if escaped && json.Unmarshal([]byte(p.text[start:i+1]), &text) != nil {
				return "", p.errorAt(start, `this string has a bad escape; write a backslash as \\`)
			}
			p.at = i + 1
			return label(text), nil
		}
	}
	return "", p.errorAt(start, "this string is not closed on its line")
}

func (p *parser) literal() (float64, *Error) {
	word := p.word()
	var value float64
	switch word {
	case "null":
		value = math.NaN()
	case "true":
		value = 1
	case "false":
	default:
		var err error
		if value, err = strconv.ParseFloat(word, 64); err != nil {
			if math.IsInf(value, 0) {
				return 0, p.errorAt(p.at, quote(word)+" is too large for a number")
			}
			return 0, p.expected("a number, a string in double quotes, a list or an object")
		}
	}
	p.at += len(word)
	return value, nil
}
