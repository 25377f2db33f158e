package data

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/cvxgo/cvxgo/internal/textfile"
)

// JSON is a value in a JSON file. Goroutines may share it.
type JSON struct {
	at cursor
	// column, if picked, is the one field that counts in a list of records.
	column string
	picked bool

	once sync.Once
	// fields has a cursor at the value of each key of an object.
	fields map[string]cursor
	// isRecords marks a list of objects.
	isRecords bool
}

// IsJSON reports whether a file's name says that it holds JSON.
func IsJSON(name string) bool {
	return strings.HasSuffix(strings.TrimSuffix(strings.ToLower(name), ".gz"), ".json")
}

// ReadJSON reads a JSON file, gzipped or not. The name is for messages. A file that
// unpacks to more than maxBytes (0 means 1 GiB) is refused.
func ReadJSON(name string, content []byte, maxBytes int64) (*JSON, error) {
	const bytesPerNumber, bytesPerLine = 10, 2
	p := &parser{tape: &tape{file: name}}
	content, err := textfile.Unpack(content, maxBytes)
	if err == nil {
		p.text, err = textfile.View(content)
	}
	if p.text = textfile.Unfence(p.text); err == nil {
		err = textfile.CheckMemory(p.text, bytesPerNumber, bytesPerLine)
	}
	if err == nil {
		err = p.document()
	}
	if err != nil {
		return nil, inFile(name, err)
	}
	return &JSON{at: cursor{tape: p.tape}}, nil
}

// survey looks at the items, the first time that they are asked for.
func (j *JSON) survey() {
	j.once.Do(func() {
		n := j.at.peek()
		j.isRecords, j.fields = n.keys == nil && n.size > 0, map[string]cursor{}
		for i, item := range j.at.items {
			if n.keys != nil {
				j.fields[n.keys[i]] = item
			} else if j.isRecords = item.peek().keys != nil; !j.isRecords {
				break
			}
		}
	})
}

// Errorf returns an error at the place of the value.
func (j *JSON) Errorf(format string, args ...any) *Error {
	return j.at.errorAt(j.at.peek(), fmt.Sprintf(format, args...))
}

// Keys returns the keys of an object in the order of the file, or the fields of a
// list of records that hold numbers. It is nil for any other value.
func (j *JSON) Keys() []string {
	if j.survey(); j.picked {
		return j.recordNames()
	} else if j.isRecords {
		numbers, _ := j.firstRecord()
		return numbers
	}
	return slices.Clone(j.at.peek().keys)
}

// Field returns the value of a key, or nil. For a list of records it is that field
// of every record, labelled by the first field that holds text.
func (j *JSON) Field(key string) *JSON {
	if j.survey(); j.picked {
		return j.fieldOfRecord(slices.Index(j.recordNames(), key))
	} else if at, found := j.fields[key]; found {
		return &JSON{at: at}
	}
	first := j.at
	if first.next(); j.isRecords && slices.Contains(first.peek().keys, key) {
		return &JSON{at: j.at, column: key, picked: true}
	}
	return nil
}

// fieldOfRecord returns the picked field of one record, or nil.
func (j *JSON) fieldOfRecord(index int) *JSON {
	for i, record := range j.at.items {
		if at, found := record.field(j.column); i == index && found {
			return &JSON{at: at}
		}
	}
	return nil
}

// field returns a cursor at the value of a key, in the object that c stands before.
func (c cursor) field(key string) (at cursor, found bool) {
	position := slices.Index(c.next().keys, key)
	for range position {
		c.skip()
	}
	return c, position >= 0
}

func (t *tape) isText(n node) bool {
	return n.kind == stringNode && readCell(t.strings[n.index]).kind == textCell
}

// firstRecord returns its keys, apart by whether they hold text.
func (j *JSON) firstRecord() (numbers, texts []string) {
	record := j.at
	record.next()
	numbers, keys := []string{}, record.peek().keys
	for i, item := range record.items {
		if item.isText(item.peek()) {
			texts = append(texts, keys[i])
		} else {
			numbers = append(numbers, keys[i])
		}
	}
	return numbers, texts
}

// recordNames returns each record's entry in the first field that holds text, or nil if none does.
func (j *JSON) recordNames() []string {
	_, texts := j.firstRecord()
	if texts == nil {
		return nil
	}
	names := make([]string, j.at.peek().size)
	for i, record := range j.at.items {
		if at, found := record.field(texts[0]); found && at.peek().kind == stringNode {
			names[i] = at.strings[at.peek().index]
		}
	}
	return names
}
