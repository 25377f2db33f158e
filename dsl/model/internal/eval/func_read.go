package eval

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/cvxgo/cvxgo/dsl/data"
	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/diag"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/label"
)

func init() {
	define((*invocation).read, &expr.Atom{Name: "read", Params: "file, columns=", Labels: label.OfResult,
		Doc: "The numbers of a table as a matrix, or one column by its name, or a list or set of columns. " +
			"The path is relative to the file that says read. An empty cell is NaN."})
}

// Files reads each data file once, for all the instances of a model. The zero
// value is ready, and goroutines may share it.
type Files struct {
	files memo[fileKey, *dataFile]
}

type fileKey struct {
	store *layers.Store
	// expected holds the names that helped to find the header row.
	path, expected string
}

// A memo computes the value of each key once.
type memo[K comparable, V any] struct {
	mu      sync.Mutex
	entries map[K]func() (V, error)
}

func (m *memo[K, V]) get(key K, compute func() (V, error)) (V, error) {
	m.mu.Lock()
	entry := m.entries[key]
	if entry == nil {
		if m.entries == nil {
			m.entries = map[K]func() (V, error){}
		}
		entry = sync.OnceValues(compute)
		m.entries[key] = entry
	}
	m.mu.Unlock()
	return entry()
}

// A dataFile holds either a table or JSON.
type dataFile struct {
	path  string
	table *data.Table
	json  *data.JSON
	// arrays holds what has been asked of it.
	arrays memo[string, *data.Array]
}

func (f *Files) open(store *layers.Store, path string, expected []string) (*dataFile, error) {
	return f.files.get(fileKey{store, path, strings.Join(expected, "\n")}, func() (*dataFile, error) {
		content, err := store.Read(path)
		file := &dataFile{path: path}
		switch {
		case err != nil:
		case data.IsJSON(path):
			file.json, err = data.ReadJSON(path, content, store.MaxBytes)
		default:
			file.table, err = data.ReadTable(path, content, store.MaxBytes, expected...)
		}
		return file, err
	})
}

// dataFault places an error of a data file at its cell, or else as fallback says.
func dataFault(err error, fallback layers.Fault) layers.Fault {
	cell, ok := errors.AsType[*data.Error](err)
	if ok && (cell.Line > 0 || layers.SpotOf(fallback).File == nil) {
		return layers.Fault{Source: diag.Place{File: cell.File, Line: cell.Line, Column: cell.Column}, Cause: cell.Message, Err: err}
	}
	fallback.Cause, fallback.Err = err.Error(), err
	return fallback
}

// labelSource returns the one source of a file's labels, and passes on its notes the first time.
func (e *Evaluator) labelSource(file *dataFile) *label.Source {
	h := e.labelSources[file.path]
	if h == nil {
		h = &label.Source{Name: file.path}
		if e.labelSources[file.path] = h; file.table != nil {
			for _, note := range file.table.Notes() {
				e.notes = append(e.notes, dataFault(note, layers.Fault{}))
			}
		}
	}
	return h
}

// fromArray makes a value of data, whose NaNs remember their cells.
func (e *Evaluator) fromArray(a *data.Array, from *label.Source, preferText bool) (*value, error) {
	shape, err := e.limits.Entries.NewShape(a.Shape...)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", from.Name, err)
	}
	v := numbers(shape, a.Values)
	if a.Texts != nil && (preferText || a.Values == nil) {
		v = texts(shape, a.Texts)
	} else if hasNaN(v) {
		v.Data = e.stamp(v.Data, math.IsNaN, func(entry int) string { return a.Errorf(entry, "there is no number").Error() })
	}
	for i, names := range a.Labels {
		if names != nil {
			v.axes[i] = &label.Axis{Names: names, Source: from}
		}
	}
	v.fromFile = true
	return v, nil
}

// columnOf returns a column of a table, as text if that is what it holds.
func columnOf(t *data.Table, j int) (*data.Array, error) {
	if !t.IsText(j) {
		return t.Column(j)
	}
	a := &data.Array{Texts: t.Texts(j), Labels: make([][]string, 1)}
	if a.Shape = []int{len(a.Texts)}; t.LabelColumn() >= 0 {
		a.Labels[0] = t.Texts(t.LabelColumn())
	}
	return a, nil
}

func (f *dataFile) read(columns *value) (*data.Array, error) {
	switch {
	case f.json != nil && columns == nil:
		return f.json.Array()
	case f.json != nil && !columns.isScalar():
		return nil, errors.New("a JSON file is read whole or by one key; index the result for several")
	case f.json != nil:
		if field := f.json.Field(columns.strs[0]); field != nil {
			return field.Array()
		}
		return nil, fmt.Errorf("%s has no key %s; %s", f.path, quote(columns.strs[0]), suggestLabel(f.json.Keys(), columns.strs[0]))
	case columns == nil:
		return f.table.Matrix()
	}
	chosen := make([]int, columns.Shape.Size())
	for i := range chosen {
		j, err := f.table.Lookup(columns.strs[i])
		if err != nil {
			// The mistake is more likely in the model than in the file.
			return nil, errors.New(f.path + ": " + dataFault(err, layers.Fault{}).Cause)
		}
		chosen[i] = j
	}
	if columns.isScalar() {
		return columnOf(f.table, chosen[0])
	}
	return f.table.Columns(chosen)
}

func (c *invocation) read() *value {
	name, columns := c.args[0], c.args[1].value
	var expected []string
	switch {
	case !name.isText():
		return c.fail(name.site, "read needs the name of a file in quotes, but %s is %s", name.quoted(), name.describe())
	case columns == nil:
	case columns.kind == textual && columns.Shape.Rank() <= 1:
		expected = columns.strs
	case columns.Shape != array.Of(0):
		return c.fail(c.args[1].site, "read picks columns by their names, but %s is %s; for positions index the table, as in read(file)[:, 2]",
			c.args[1].quoted(), columns.describe())
	}
	file, err := c.files.open(c.at.file().Store, c.at.file().Beside(name.strs[0]), nil)
	if err == nil && file.table != nil && slices.ContainsFunc(expected, func(name string) bool { j, _ := file.table.Find(name); return j < 0 }) {
		file, err = c.files.open(c.at.file().Store, file.path, expected)
	}
	var a *data.Array
	if err == nil {
		request := fmt.Sprintf("%v %q", columns != nil && columns.isScalar(), expected)
		a, err = file.arrays.get(fmt.Sprint(columns == nil, request), func() (*data.Array, error) { return file.read(columns) })
	}
	var v *value
	if err == nil {
		v, err = c.fromArray(a, c.labelSource(file), false)
	}
	if err != nil {
		return c.report(dataFault(err, c.at.fault("")))
	}
	if columns != nil && !columns.isScalar() {
		// The names as asked for, since the header may differ in letter case.
		if v.axes[1] = columns.ownAxis(); v.axes[1] == nil {
			v.axes[1] = &label.Axis{Names: expected, Source: c.labelSource(file)}
		}
	}
	return v
}
