package data

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/cvxgo/cvxgo/internal/memory"
)

// Array returns the value as an array. Each level of lists or objects is an axis,
// and the keys of objects are its labels.
func (j *JSON) Array() (*Array, error) {
	j.survey()
	w := j.newWalker()
	size, strs := 0, 0
	// The first pass shows that the entries which the shape promises are there.
	if err := w.walk(func(_ int, n node) {
		if size++; n.kind == stringNode {
			strs++
		}
	}); err != nil {
		return nil, err
	}
	if err := memory.Check(reading, 8*int64(size)+2*bytesPerText*int64(strs)); err != nil {
		return nil, inFile(j.at.file, err)
	}
	a := &Array{Shape: slices.Clone(w.shape), errorAt: w.entryError}
	for _, labels := range w.labels {
		a.Labels = append(a.Labels, slices.Clone(labels))
	}
	if err := w.fill(a, size, strs); err != nil {
		return nil, err
	}
	return a, nil
}

// walker goes through the entries of an array whose shape is that of the first entry at each depth.
type walker struct {
	*JSON
	shape  []int
	labels [][]string
}

func (j *JSON) newWalker() *walker {
	w, c := &walker{JSON: j, shape: []int{}}, j.at
	if j.isRecords {
		w.shape, w.labels = append(w.shape, c.next().size), append(w.labels, j.recordNames())
		keys := []string{j.column}
		if !j.picked {
			keys, _ = j.firstRecord()
			w.shape, w.labels = append(w.shape, len(keys)), append(w.labels, keys)
		}
		if len(keys) == 0 {
			return w
		}
		c, _ = c.field(keys[0])
	}
	for n := c.next(); n.kind == containerNode; n = c.next() {
		if w.shape, w.labels = append(w.shape, n.size), append(w.labels, n.keys); n.size == 0 {
			break
		}
	}
	return w
}

// A visitor takes an entry by its row-major index. A field that a record lacks is a number of index -1.
type visitor func(entry int, n node)

func (w *walker) walk(visit visitor) *Error {
	c := w.at
	if !w.isRecords {
		return w.gather(&c, 0, 0, visit)
	}
	for i := range c.next().size {
		var err *Error
		if !w.picked {
			err = w.gather(&c, 1, i, visit)
		} else if at, found := c.field(w.column); found {
			err = w.gather(&at, 1, i, visit)
		} else if record := c.peek(); len(w.shape) > 1 {
			err = c.errorAt(record, "this record lacks the key "+quote(w.column)+", which the first one has")
		} else {
			visit(i, node{kind: numberNode, line: record.line, column: record.column, index: -1})
		}
		if err != nil {
			return err
		} else if w.picked {
			c.skip()
		}
	}
	return nil
}

// gather consumes a value, which is the one of that index at its depth.
func (w *walker) gather(c *cursor, axis, index int, visit visitor) *Error {
	n := c.next()
	if axis == len(w.shape) {
		if n.kind == containerNode {
			return c.errorAt(n, "this is "+describe(n)+", but the first entry at its depth is a single value")
		}
		visit(index, n)
		return nil
	}
	size, labels := w.shape[axis], w.labels[axis]
	if n.kind != containerNode || (n.keys == nil) != (labels == nil) || labels == nil && n.size != size {
		return c.errorAt(n, fmt.Sprintf("this is %s, but the first entry at its depth is %s; all rows must be alike",
			describe(n), describe(node{kind: containerNode, size: size, keys: labels})))
	}
	if labels != nil {
		return w.gatherObject(c, n, axis, index, visit)
	}
	for i := range size {
		if err := w.gather(c, axis+1, index*size+i, visit); err != nil {
			return err
		}
	}
	return nil
}

// gatherObject takes the keys in any order, and passes over a record's text.
func (w *walker) gatherObject(c *cursor, n node, axis, index int, visit visitor) *Error {
	labels, found := w.labels[axis], 0
	var positions map[string]int
	var spare *Error
	var texts []string
	for _, key := range n.keys {
		if w.isRecords && !w.picked && axis == 1 && c.isText(c.peek()) {
			c.skip()
			texts = append(texts, key)
			continue
		}
		k, known := found, found < len(labels) && labels[found] == key
		if !known {
			if positions == nil {
				positions = positionsOf(labels)
			}
			k, known = positions[key]
		}
		if !known {
			if spare == nil {
				spare = c.errorAt(c.peek(), fmt.Sprintf("the key %s is missing from the first object at this depth", quote(key)))
			}
			c.skip()
			continue
		}
		if err := w.gather(c, axis+1, index*len(labels)+k, visit); err != nil {
			return err
		}
		found++
	}
	if found == len(labels) {
		return spare
	}
	has := positionsOf(n.keys)
	for _, key := range texts {
		delete(has, key)
	}
	lacking := slices.IndexFunc(labels, func(label string) bool { _, ok := has[label]; return !ok })
	return c.errorAt(n, fmt.Sprintf("this object lacks the key %s, or a number for it, which the first one at its depth has", quote(labels[lacking])))
}

func positionsOf(keys []string) map[string]int {
	positions := make(map[string]int, len(keys))
	for k, key := range keys {
		positions[key] = k
	}
	return positions
}

func describe(n node) string {
	switch {
	case n.kind != containerNode:
		return "a single value"
	case n.keys != nil:
		return "an object"
	}
	return fmt.Sprintf("a list of %d", n.size)
}

// fill reads strings that stand for numbers as cells of a table are read.
func (w *walker) fill(a *Array, size, strs int) *Error {
	type placedCell struct {
		cell
		entry int
	}
	t, values, cells := w.at.tape, make([]float64, size), make([]placedCell, 0, strs)
	if strs == size && size > 0 {
		a.Texts = make([]string, size)
	}
	var seen evidence
	first, inOrder := 0, strs == 0
	_ = w.walk(func(entry int, n node) { // It has passed before.
		if entry == 0 {
			first = n.index
		}
		switch inOrder = inOrder && n.index >= 0 && n.index == first+entry; {
		case n.kind == stringNode:
			cells = append(cells, placedCell{readCell(t.strings[n.index]), entry})
			if seen.add(&cells[len(cells)-1].cell); a.Texts != nil {
				a.Texts[entry] = t.strings[n.index]
			}
		case n.index < 0:
			values[entry] = math.NaN()
		default:
			values[entry] = t.value(n.index)
		}
	})
	for _, c := range cells {
		var fault string
		if values[c.entry], fault = c.number(seen, seen, 0); fault != "" && a.Texts != nil {
			return nil
		} else if fault != "" {
			return w.entryError(c.entry, fault)
		}
	}
	if a.Values = values; inOrder && size >= chunkSize {
		a.freeze = func() { t.adopt(first, values) }
	}
	return nil
}

func (w *walker) entryError(entry int, message string) *Error {
	fault := &Error{File: w.at.file, Message: message}
	_ = w.walk(func(at int, n node) { // It has passed before.
		if at == entry {
			fault = w.at.errorAt(n, w.path(entry)+message)
		}
	})
	return fault
}

// path names an entry as `entry ["gold"][2]: `.
func (w *walker) path(entry int) string {
	if len(w.shape) == 0 {
		return ""
	}
	path := ""
	for axis, size := range slices.Backward(w.shape) {
		index := strconv.Itoa(entry % size)
		if w.labels[axis] != nil {
			index = quote(w.labels[axis][entry%size])
		}
		path, entry = "["+index+"]"+path, entry/size
	}
	return "entry " + path + ": "
}
