package layers

import (
	"context"
	"io/fs"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/dsl/syntax"
)

// A Model is the merged statements of some files. It does not change once loaded.
type Model struct {
	Store *Store
	// Roots are the files that were asked for, and Files all of them in order.
	Roots, Files []*File
	// Definitions are in the order of their first statements.
	Definitions []*Definition
	Objective   *Definition
	Faults      []Fault

	builtins     Builtins
	names        map[key]*Definition
	noValueParts valueParts
	// incomplete means that a file is missing, so unknown names prove nothing.
	// clashing means that two copies of a file are present.
	incomplete, clashing bool
}

// Builtins are the sorted names that every file may use.
type Builtins struct{ Values, Functions []string }

// A Space is a namespace.
type Space uint8

// The namespaces. Rules are constraints, asserts and the objective.
const (
	Values Space = iota
	Functions
	Rules
)

// A key identifies a name. Only a private one has a file.
type key struct {
	space Space
	name  string
	file  *File
}

func keyOf(space Space, name string, from *File) key {
	if IsPrivate(name) {
		return key{space, name, from}
	}
	return key{space, name, nil}
}

// IsPrivate reports whether a name is private to its file.
func IsPrivate(name string) bool { return strings.HasPrefix(name, "_") }

// A Statement is a statement with its file.
type Statement struct {
	*syntax.Statement
	File *File
}

// Spot returns the statement's name, or all of it if it has none.
func (s Statement) Spot() Spot {
	if s.Name != nil {
		return s.File.At(s.Name)
	}
	return s.Whole()
}

// Main returns the statement's Value. Unlike that field, it serves for a constraint, whose tree may not be kept.
func (s Statement) Main() *syntax.Expr { return s.File.Value(s.Statement) }

// Whole returns the spot of all of the statement.
func (s Statement) Whole() Spot { return Spot{s.File, s.Span} }

// The kinds of definition that are not spelled as their statement's word.
const (
	Objective  = "objective"
	Constraint = "constraint"
)

// Kind returns the statement's word, or Objective or Constraint.
func (s Statement) Kind() string {
	switch s.Word {
	case "minimize", "maximize":
		return Objective
	case "":
		return Constraint
	}
	return s.Word
}

func (s Statement) space() Space {
	switch s.Kind() {
	case "def":
		return Functions
	case Objective, Constraint, "assert":
		return Rules
	}
	return Values
}

// A Definition is what all the statements about one name come to.
type Definition struct {
	// Statement is the one in force, after overrides.
	Statement
	// ID is the index in [Model.Definitions].
	ID int
	// Label is the name, or "" for an unnamed rule.
	Label string
	// Versions are the first statement and all its overrides.
	Versions []Statement
	Dropped  bool
	// Faulty means that an error has been told, so the definition has no value.
	Faulty bool
	*valueParts

	// inValue lists the definitions that the value mentions.
	inValue []*Definition
}

// valueParts are what a constraint never has, so the constraints of a model share empty ones.
type valueParts struct {
	// Assignment is the one in force, and has a nil Statement if there is none.
	Assignment Statement
	// Terms are the += and -= statements.
	Terms []Statement

	assignments []Statement
	// inShape and inAssignment list the definitions mentioned there.
	inShape, inAssignment []*Definition
}

// Description returns the comment of the statement in force, or else of the first.
func (d *Definition) Description() string {
	if d.Doc != "" {
		return d.Doc
	}
	return d.Versions[0].Doc
}

// IsData reports whether the definition is a param or a set.
func (d *Definition) IsData() bool { return d.Word == "param" || d.Word == "set" }

// Has reports whether the definition carries an attribute.
func (d *Definition) Has(attribute string) bool {
	return slices.ContainsFunc(d.Attributes, func(a *syntax.Expr) bool { return a.Text == attribute })
}

// Load reads the files and all that they include. Mistakes are in [Model.Faults].
func Load(ctx context.Context, paths []string, store *Store, builtin fs.FS, builtins Builtins) *Model {
	m := &Model{Store: store, builtins: builtins, names: map[key]*Definition{}}
	m.loadFiles(ctx, paths, builtin)
	if m.clashing {
		m.incomplete = true
		return m
	}
	m.merge()
	for _, d := range m.Definitions {
		m.check(d)
	}
	m.findCycles()
	return m
}

// Incomplete reports whether a file is missing, which may hold names and values.
func (m *Model) Incomplete() bool { return m.incomplete }

func (m *Model) faultf(spot Spot, format string, args ...any) {
	m.Faults = append(m.Faults, spot.Faultf(format, args...))
}

// Article puts "a" or "an" before a kind of definition.
func Article(kind string) string {
	if strings.ContainsRune("aeiou", rune(kind[0])) {
		return "an " + kind
	}
	return "a " + kind
}
