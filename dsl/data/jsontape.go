package data

import (
	"encoding/binary"
	"slices"
	"sync/atomic"
)

type nodeKind uint8

const (
	numberNode nodeKind = iota
	stringNode
	containerNode
	// newLine is no value. It moves the place down.
	newLine
)

// tape holds the values of a JSON file in their order, in about nine bytes a number, and none of its text.
type tape struct {
	file string
	// codes has a varint for each value: its kind in two bits, above them the columns since the last value.
	codes      []byte
	numbers    atomic.Pointer[[][]float64]
	strings    []string
	containers []container
	// keyLists are shared by the objects that follow one another with the same keys. The first is unused.
	keyLists [][]string
}

// Numbers are kept in chunks, which never have to be copied to grow.
const chunkSize = 1 << 15

// container is a list, or an object if it has keys.
type container struct{ size, keys int32 }

// cursor stands before a value of a tape.
type cursor struct {
	*tape
	code, number, text, container int
	line, column                  int
}

// node is a value on a tape.
type node struct {
	kind         nodeKind
	line, column int
	// index is that among the tape's numbers or strings.
	index int
	// size and keys are those of a container. The keys of a list are nil.
	size int
	keys []string
}

// next reads a value. For a container it stops before the first item.
func (c *cursor) next() node {
	for {
		code, length := binary.Uvarint(c.codes[c.code:])
		c.code += length
		kind, step := nodeKind(code&3), int(code>>2)
		if kind == newLine {
			c.line, c.column = c.line+step, 0
			continue
		}
		c.column += step
		n := node{kind: kind, line: c.line + 1, column: c.column + 1}
		switch kind {
		case numberNode:
			n.index, c.number = c.number, c.number+1
		case stringNode:
			n.index, c.text = c.text, c.text+1
		default:
			n.size, n.keys = int(c.containers[c.container].size), c.keyLists[c.containers[c.container].keys]
			c.container++
		}
		return n
	}
}

func (c cursor) peek() node { return c.next() }

// skip passes over a value with all that is in it.
func (c *cursor) skip() {
	for left := 1; left > 0; left-- {
		left += c.next().size
	}
}

// items yields a cursor at each item of the container that c stands before.
func (c cursor) items(yield func(i int, item cursor) bool) {
	for i := range c.next().size {
		if !yield(i, c) {
			return
		}
		c.skip()
	}
}

func (t *tape) value(index int) float64 { return (*t.numbers.Load())[index/chunkSize][index%chunkSize] }

func (t *tape) errorAt(n node, message string) *Error {
	return &Error{t.file, n.line, n.column, message}
}

// adopt replaces the chunks that lie within a run of numbers by a copy of that run.
func (t *tape) adopt(first int, run []float64) {
	chunks := slices.Clone(*t.numbers.Load())
	for k := (first + chunkSize - 1) / chunkSize; (k+1)*chunkSize <= first+len(run); k++ {
		chunks[k] = run[k*chunkSize-first:][:chunkSize]
	}
	t.numbers.Store(&chunks)
}
