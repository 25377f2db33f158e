package data

import (
	"cmp"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

const maxNesting = 1000

// parser keeps the places and the order of keys, which encoding/json loses, and
// takes what people's files have: comments, trailing commas, NaN and Infinity.
type parser struct {
	*tape
	text string
	at   int
	// placed is the offset of the last value on the tape.
	placed int
	chunks [][]float64
	// keys are those of the objects being read, and offsets where they stand.
	keys    []string
	offsets []int
	// lastKeys has, by depth, the key list of the last object.
	lastKeys [maxNesting + 1]int32
	meter
}

func (p *parser) errorAt(offset int, message string) error {
	before := p.text[:offset]
	column := utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:]) + 1
	return &Error{p.file, strings.Count(before, "\n") + 1, column, message}
}

func (p *parser) document() error {
	if p.skip(); p.at == len(p.text) {
		return errEmpty
	}
	p.keyLists = [][]string{nil}
	err := p.value(0)
	if p.skip(); err == nil && p.at < len(p.text) {
		err = p.expected("the end of the file, which holds one value")
	}
	chunks := p.chunks
	p.numbers.Store(&chunks)
	return err
}

// place puts the value that starts here on the tape.
func (p *parser) place(kind nodeKind) {
	between := p.text[p.placed:p.at]
	if end := strings.LastIndexByte(between, '\n'); end >= 0 {
		p.codes = binary.AppendUvarint(p.codes, uint64(strings.Count(between, "\n"))<<2|uint64(newLine))
		between = between[end+1:]
	}
	p.codes, p.placed = binary.AppendUvarint(p.codes, uint64(utf8.RuneCountInString(between))<<2|uint64(kind)), p.at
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

func (p *parser) expected(what string) error {
	if p.at == len(p.text) {
		return p.errorAt(p.at, "the JSON ends too soon; expected "+what)
	}
	return p.errorAt(p.at, fmt.Sprintf("this is not valid JSON: expected %s, but found %s", what, quote(p.word())))
}

func (p *parser) value(depth int) error {
	p.skip()
	switch rest := p.text[p.at:]; {
	case depth > maxNesting:
		return p.errorAt(p.at, fmt.Sprintf("brackets nest deeper than the limit of %d", maxNesting))
	case strings.HasPrefix(rest, "[") || strings.HasPrefix(rest, "{"):
		p.place(containerNode)
		p.at++
		return p.container(rest[0] == '{', depth)
	case strings.HasPrefix(rest, `"`):
		p.place(stringNode)
		p.at++
		text, err := p.restOfString()
		p.strings = append(p.strings, strings.Clone(text))
		return cmp.Or(err, p.charge(bytesPerText+len(text)))
	}
	p.place(numberNode)
	value, err := p.literal()
	if len(p.chunks) == 0 {
		p.chunks = append(p.chunks, nil)
	} else if len(p.chunks[len(p.chunks)-1]) == chunkSize {
		p.chunks = append(p.chunks, make([]float64, 0, chunkSize))
	}
	p.chunks[len(p.chunks)-1] = append(p.chunks[len(p.chunks)-1], value)
	return err
}

func (p *parser) container(isObject bool, depth int) error {
	const bytesPerContainer = 20
	index, firstKey, closer, size := len(p.containers), len(p.keys), byte(']'), int32(0)
	if p.containers = append(p.containers, container{}); isObject {
		closer = '}'
	}
	for !p.take(closer) {
		if isObject {
			if err := p.key(); err != nil {
				return err
			}
		}
		if err := p.value(depth + 1); err != nil {
			return err
		}
		if size++; size == math.MaxInt32 {
			return p.errorAt(p.at, fmt.Sprintf("this is past the limit of %d entries", size))
		} else if p.take(closer) {
			break
		} else if !p.take(',') {
			return p.expected(fmt.Sprintf(`"," or "%c"`, closer))
		}
	}
	if p.containers[index].size = size; isObject {
		if err := p.listKeys(firstKey, depth); err != nil {
			return err
		}
		p.containers[index].keys = p.lastKeys[depth]
	}
	return p.charge(bytesPerContainer)
}

func (p *parser) key() error {
	if !p.take('"') {
		return p.expected("a key in double quotes")
	}
	p.offsets = append(p.offsets, p.at-1)
	key, err := p.restOfString()
	if p.keys = append(p.keys, key); err == nil && !p.take(':') {
		return p.expected(`":"`)
	}
	return err
}

// listKeys takes the keys of an object off the stack, and makes them the last at their depth.
func (p *parser) listKeys(first, depth int) error {
	const bytesPerKey = 100
	keys, offsets := p.keys[first:], p.offsets[first:]
	p.keys, p.offsets = p.keys[:first], p.offsets[:first]
	if last := p.lastKeys[depth]; last > 0 && slices.Equal(keys, p.keyLists[last]) {
		return nil
	}
	if err := p.charge(bytesPerKey * len(keys)); err != nil {
		return err
	}
	list, seen := make([]string, len(keys)), make(map[string]bool, len(keys))
	for i, key := range keys {
		if seen[key] {
			return p.errorAt(offsets[i], fmt.Sprintf("the key %s stands twice in this object; keep one", quote(key)))
		}
		list[i], seen[key] = strings.Clone(key), true
	}
	p.lastKeys[depth], p.keyLists = int32(len(p.keyLists)), append(p.keyLists, list)
	return nil
}

func (p *parser) restOfString() (string, error) {
	start, escaped := p.at-1, false
	for i := p.at; i < len(p.text) && p.text[i] != '\n'; i++ {
		switch p.text[i] {
		case '\\':
			escaped = true
			i++
		case '"':
			if p.at = i + 1; !escaped {
				return label(p.text[start+1 : i]), nil
			}
			var text string
			if json.Unmarshal([]byte(p.text[start:i+1]), &text) != nil {
				return "", p.errorAt(start, `this string has a bad escape; write a backslash as \\`)
			}
			return label(text), nil
		}
	}
	return "", p.errorAt(start, "this string is not closed on its line")
}

func (p *parser) literal() (float64, error) {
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
