package data

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/internal/seq"
	"github.com/cvxgo/cvxgo/internal/textfile"
)

// JSON is a value in a JSON file. Goroutines may share it.
type JSON struct {
	source *source
	node   node
}

// IsJSON reports whether a file's name says that it holds JSON.
func IsJSON(name string) bool {
	return strings.HasSuffix(strings.TrimSuffix(strings.ToLower(name), ".gz"), ".json")
}

// ReadJSON reads a JSON file, gzipped or not. The name is for messages. A file that
// unpacks to more than maxBytes (0 means 1 GiB) is refused.
func ReadJSON(name string, content []byte, maxBytes int64) (*JSON, error) {
	content, err := textfile.Unpack(content, maxBytes)
	if err != nil {
		return nil, inFile(name, err)
	}
	text, err := textfile.Decode(content)
	if err == nil {
		const bytesPerValue = 200
		err = textfile.CheckMemory(text, bytesPerValue, 0)
	}
	if err != nil {
		return nil, inFile(name, err)
	}
	p := parser{source: &source{name, textfile.Unfence(text)}}
	root, fault := p.document()
	if fault != nil {
		return nil, fault
	}
	return &JSON{p.source, root}, nil
}

// Errorf returns an error at the place of the value.
func (j *JSON) Errorf(format string, args ...any) *Error {
	return j.source.errorAt(j.node.offset, fmt.Sprintf(format, args...))
}

// Keys returns the keys of an object in the order of the file, or the fields of a
// list of records that hold numbers. It is nil for any other value.
func (j *JSON) Keys() []string {
	n := &j.node
	if isRecords(n) {
		numbers := withoutText(n.items[0])
		n = &numbers
	}
	if n.kind != objectNode {
		return nil
	}
	return keysOf(n)
}

// Field returns the value of a key, or nil. For a list of records it is that field
// of every record, labelled by the first field that holds text.
func (j *JSON) Field(key string) *JSON {
	if !isRecords(&j.node) {
		if n := field(&j.node, key); n != nil {
			return &JSON{j.source, *n}
		}
		return nil
	}
	if field(&j.node.items[0], key) == nil {
		return nil
	}
	return &JSON{j.source, labelRecords(&j.node, func(record node) node {
		if n := field(&record, key); n != nil {
			return *n
		}
		return node{offset: record.offset, value: noCell.value}
	})}
}

func keysOf(object *node) []string {
	return seq.Make(len(object.items), func(i int) string { return object.items[i].key })
}

func field(object *node, key string) *node {
	if i := slices.IndexFunc(object.items, func(n node) bool { return n.key == key }); i >= 0 && object.kind == objectNode {
		return &object.items[i]
	}
	return nil
}

func isRecords(n *node) bool {
	return n.kind == listNode && len(n.items) > 0 && !slices.ContainsFunc(n.items, func(n node) bool { return n.kind != objectNode })
}

func isText(n node) bool { return n.kind == stringNode && readCell(n.text).kind == textCell }

func withoutText(record node) node {
	record.items = slices.DeleteFunc(slices.Clone(record.items), isText)
	return record
}

// labelRecords maps a list of records, and keys it by their names if they have any.
func labelRecords(records *node, convert func(record node) node) node {
	result := node{kind: listNode, offset: records.offset, key: records.key}
	first := records.items[0].items
	naming := slices.IndexFunc(first, isText)
	for _, record := range records.items {
		item := convert(record)
		if naming >= 0 {
			result.kind, item.key = objectNode, ""
			if name := field(&record, first[naming].key); name != nil {
				item.key = name.text
			}
		}
		result.items = append(result.items, item)
	}
	return result
}

// Array returns the value as an array. Each level of lists or objects is an axis,
// and the keys of objects are its labels.
func (j *JSON) Array() (*Array, error) {
	root := j.node
	if isRecords(&root) {
		root = labelRecords(&root, withoutText)
	}
	g := arrayBuilder{source: j.source, Array: &Array{Shape: []int{}}}
	for n := &root; n.kind >= listNode; n = &n.items[0] {
		var labels []string
		if n.kind == objectNode {
			labels = keysOf(n)
		}
		g.Shape, g.Labels = append(g.Shape, len(n.items)), append(g.Labels, labels)
		if len(n.items) == 0 {
			break
		}
	}
	if err := g.gather(&root, 0); err != nil {
		return nil, err
	}
	g.shape, g.labels, g.errorAt = slices.Clone(g.Shape), slices.Clone(g.Labels), g.entryError
	if err := g.convert(); err != nil {
		return nil, err
	}
	return g.Array, nil
}
