// Package datafile reads a model's data files once, and finds in each what is meant for a param or set.
package datafile

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/cvxgo/cvxgo/dsl/data"
	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/dsl/syntax"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/diag"
	"github.com/cvxgo/cvxgo/internal/matrixmarket"
)

// Cache reads each data file once, for all the instances of a model. The zero
// value is ready, and goroutines may share it.
type Cache struct {
	files memo[fileKey, *File]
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

// A File holds a table, JSON, or the array of a Matrix Market file.
type File struct {
	Path   string
	Table  *data.Table
	JSON   *data.JSON
	Matrix *array.Array
	// arrays holds what has been asked of it.
	arrays     memo[string, *data.Array]
	views      memo[string, *File]
	orderNotes memo[*data.Array, string]
}

// Open reads a file, or with FILE#PART a part of it. The expected names help to find its sheet, table and header row.
func (f *Cache) Open(store *layers.Store, path string, expected []string) (*File, error) {
	return f.files.get(fileKey{store, path, strings.Join(expected, "\n")}, func() (*File, error) {
		name, part := store.CutPart(path)
		content, err := store.Read(name)
		file := &File{Path: path}
		switch {
		case err != nil:
		case part != "" && (data.IsJSON(name) || matrixmarket.Is(name, content)):
			err = &data.Error{File: name, Message: "only tables and workbooks have sheets, ranges and tables to pick from"}
		case matrixmarket.Is(name, content):
			file.Matrix, err = readMatrix(name, content, store.MaxBytes)
		case data.IsJSON(name):
			file.JSON, err = data.ReadJSON(name, content, store.MaxBytes)
		default:
			file.Table, err = data.ReadPart(name, content, store.MaxBytes, part, expected...)
		}
		return file, err
	})
}

// array computes what is asked for once. Values never change in a model, so the file can let go of its own copy.
func (f *File) array(key string, compute func() (*data.Array, error)) (*data.Array, error) {
	return f.arrays.get(key, func() (*data.Array, error) {
		a, err := compute()
		if a != nil {
			a.Freeze()
		}
		return a, err
	})
}

// Has reports whether a table has all these columns.
func (f *File) Has(names []string) bool {
	return f.Table == nil || !slices.ContainsFunc(names, func(name string) bool { j, _ := f.Table.Find(name); return j < 0 && f.Table.Group(name) == nil })
}

// Fault places an error of a data file at its cell, or else as fallback says.
func Fault(err error, fallback layers.Fault) layers.Fault {
	cell, ok := errors.AsType[*data.Error](err)
	if ok && (cell.Line > 0 || layers.SpotOf(fallback).File == nil) {
		return layers.Fault{Source: diag.Place{File: cell.File, Line: cell.Line, Column: cell.Column}, Cause: cell.Message, Err: err}
	}
	fallback.Cause, fallback.Err = err.Error(), err
	return fallback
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

// tableArray takes from a table what is meant for d.
func tableArray(t *data.Table, d *layers.Definition, column int) (*data.Array, error) {
	if group := t.Group(d.Label); column == WholeTable && len(d.Shape) == 2 && group != nil {
		return group.Matrix()
	}
	if column == WholeTable && len(d.Shape) <= 1 {
		var err error
		if column, err = t.Find(d.Label); err != nil {
			return nil, err
		}
	}
	switch {
	case d.Word == "set":
		return tableLabels(t, column)
	case column == WholeTable:
		return t.Matrix()
	case d.Value != nil && holdsString(d.Value), d.Value == nil && (len(d.Shape) == 0 || holdsWords(t, column)):
		return columnOf(t, column)
	}
	return t.Column(column)
}

// holdsWords tells a column of names from one of numbers in an unknown notation, such as 12k.
func holdsWords(t *data.Table, column int) bool {
	return t.IsText(column) && !slices.ContainsFunc(t.Texts(column), func(s string) bool {
		first, _ := utf8.DecodeRuneInString(s)
		return !unicode.IsLetter(first) || strings.ContainsAny(s, "0123456789")
	})
}

func holdsString(x *syntax.Expr) bool {
	return x.Kind == syntax.String || x.Kind == syntax.List && len(x.Args) > 0 && holdsString(x.Args[0])
}

// tableLabels reads a set: the column named for it, or the one of labels, or
// else the header row.
func tableLabels(t *data.Table, column int) (*data.Array, error) {
	if column == WholeTable {
		column = t.LabelColumn()
	}
	names := t.Header()
	if column >= 0 || len(names) <= 1 {
		names = t.Texts(max(column, 0))
	}
	return &data.Array{Shape: []int{len(names)}, Texts: names}, nil
}

// WholeTable stands for a column where none is named.
const WholeTable = -1

// For returns what a table or one of its columns holds for d. If a set sizes d's rows, its
// name and any labels help to find the column of labels.
func (f *File) For(d *layers.Definition, column int, set string, labels []string) (*data.Array, error) {
	return f.array(fmt.Sprint(d.ID, column, "\n", strings.Join(labels, "\n")), func() (*data.Array, error) {
		if set != "" {
			return tableArray(f.Table.LabelledFor(set, labels), d, column)
		}
		return tableArray(f.Table, d, column)
	})
}

// Whole returns all the entries of a table or of JSON.
func (f *File) Whole() (*data.Array, error) {
	if f.JSON != nil {
		return f.array("", f.JSON.Array)
	}
	return f.array("", f.Table.Matrix)
}

// Field returns the entries under a key of the JSON, or nil if it has no such key.
func (f *File) Field(key string) (*data.Array, error) {
	return f.array("key "+key, func() (*data.Array, error) {
		if field := f.JSON.Field(key); field != nil {
			return field.Array()
		}
		return nil, nil
	})
}

// Columns returns columns of a table by name: as a matrix, or a single one as a vector.
// A single name that several columns share, in a header of two rows, gives them all.
func (f *File) Columns(names []string, single bool) (*data.Array, error) {
	return f.array(fmt.Sprintf("%v %q", single, names), func() (*data.Array, error) {
		if single {
			if j, err := f.Table.Find(names[0]); j < 0 && err == nil && f.Table.Group(names[0]) != nil {
				return f.Table.Group(names[0]).Matrix()
			}
		}
		chosen := make([]int, len(names))
		for i, name := range names {
			var err error
			if chosen[i], err = f.Table.Lookup(name); err != nil {
				// The mistake is more likely in the model than in the file.
				return nil, errors.New(f.Path + ": " + Fault(err, layers.Fault{}).Cause)
			}
		}
		if single {
			return columnOf(f.Table, chosen[0])
		}
		return f.Table.Columns(chosen)
	})
}
