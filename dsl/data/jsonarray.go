package data

import (
	"fmt"
	"slices"
	"strconv"
)

// arrayBuilder fills an array whose shape was taken from the first entry of each level.
type arrayBuilder struct {
	*Array
	source *source
	leaves []*node
	// shape and labels are the file's own, whatever the caller does to the array.
	shape  []int
	labels [][]string
}

func (g *arrayBuilder) gather(n *node, axis int) *Error {
	if axis == len(g.Shape) {
		if n.kind >= listNode {
			return g.source.errorAt(n.offset, "this is "+describe(n)+", but the first entry at its depth is a single value")
		}
		g.leaves = append(g.leaves, n)
		return nil
	}
	kind := listNode
	if g.Labels[axis] != nil {
		kind = objectNode
	}
	if n.kind != kind || n.kind == listNode && len(n.items) != g.Shape[axis] {
		return g.source.errorAt(n.offset, fmt.Sprintf("this is %s, but the first entry at its depth is %s; all rows must be alike",
			describe(n), describeLevel(kind, g.Shape[axis])))
	}
	items, err := g.inLabelOrder(n, g.Labels[axis])
	for i := 0; err == nil && i < len(items); i++ {
		err = g.gather(&items[i], axis+1)
	}
	return err
}

func describe(n *node) string { return describeLevel(n.kind, len(n.items)) }

func describeLevel(kind nodeKind, size int) string {
	switch kind {
	case listNode:
		return fmt.Sprintf("a list of %d", size)
	case objectNode:
		return "an object"
	default:
		return "a single value"
	}
}

func (g *arrayBuilder) inLabelOrder(n *node, labels []string) ([]node, *Error) {
	if labels == nil || slices.EqualFunc(n.items, labels, func(item node, l string) bool { return item.key == l }) {
		return n.items, nil
	}
	position := make(map[string]int, len(n.items))
	for i := range n.items {
		position[n.items[i].key] = i
	}
	items := make([]node, len(labels))
	for k, l := range labels {
		i, ok := position[l]
		if !ok {
			return nil, g.source.errorAt(n.offset, fmt.Sprintf("this object lacks the key %s, which the first one at its depth has", quote(l)))
		}
		items[k] = n.items[i]
		delete(position, l)
	}
	for _, item := range n.items {
		if _, spare := position[item.key]; spare {
			return nil, g.source.errorAt(item.offset, fmt.Sprintf("the key %s is missing from the first object at this depth", quote(item.key)))
		}
	}
	return items, nil
}

// convert reads strings that stand for numbers as cells of a table are read.
func (g *arrayBuilder) convert() *Error {
	var texts []string
	var cells []cell
	var seen evidence
	for _, n := range g.leaves {
		if n.kind == stringNode {
			texts, cells = append(texts, n.text), append(cells, readCell(n.text))
			seen.add(&cells[len(cells)-1])
		}
	}
	if len(texts) == len(g.leaves) {
		g.Texts = texts
	}
	values := make([]float64, len(g.leaves))
	for i, n := range g.leaves {
		if values[i] = n.value; n.kind != stringNode {
			continue
		}
		var fault string
		if values[i], fault = cells[0].number(seen, seen, 0); fault != "" {
			if g.Texts != nil {
				return nil
			}
			return g.entryError(i, fault)
		}
		cells = cells[1:]
	}
	g.Values = values
	return nil
}

func (g *arrayBuilder) entryError(entry int, message string) *Error {
	if entry < 0 || entry >= len(g.leaves) {
		return &Error{File: g.source.file, Message: message}
	}
	return g.source.errorAt(g.leaves[entry].offset, g.path(entry)+message)
}

// path names an entry as `entry ["gold"][2]: `.
func (g *arrayBuilder) path(entry int) string {
	if len(g.shape) == 0 {
		return ""
	}
	path := ""
	for axis, size := range slices.Backward(g.shape) {
		index := strconv.Itoa(entry % size)
		if g.labels[axis] != nil {
			index = quote(g.labels[axis][entry%size])
		}
		path, entry = "["+index+"]"+path, entry/size
	}
	return "entry " + path + ": "
}
