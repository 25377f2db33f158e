package model

import (
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/dsl/syntax"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// A File is one of a model's files.
type File struct {
	Path string
	// Doc is the comment that opens the file.
	Doc     string
	Builtin bool
}

// Files returns the model's files, first those that were asked for.
func (m *Model) Files() []File {
	var files []File
	seen := map[*layers.File]bool{}
	for _, f := range slices.Concat(m.merged.Roots, m.merged.Files) {
		if !seen[f] {
			seen[f], files = true, append(files, File{f.Path, f.Doc, f.Builtin})
		}
	}
	return files
}

// A Definition is a named statement as it stands after all layers.
type Definition struct {
	// Kind is "set", "param", "var", "let", "def", "output", "objective",
	// "constraint" or "assert".
	Kind string
	Name string
	// Head is the name with its shape and attributes, or with its arguments.
	Head string
	// Text is the value assigned, or else the default or the body, as written.
	Text string
	Doc  string
	Place
}

// Definitions returns the public names in the order of their first statements,
// included files first.
func (m *Model) Definitions() []Definition {
	var all []Definition
	for _, d := range m.merged.Definitions {
		if d.Label == "" || layers.IsPrivate(d.Label) || d.Dropped || d.Broken {
			continue
		}
		all = append(all, Definition{d.Kind(), d.Label, head(d), body(d), d.Description(), placeOf(d.Spot())})
	}
	return all
}

// Definitions returns those of the instance's model.
func (in *Instance) Definitions() []Definition { return in.model.Definitions() }

func head(d *layers.Definition) string {
	parts := seq.Map(slices.Concat(d.Shape, d.Params), func(x *syntax.Expr) string { return d.File.At(x).Text() })
	text := d.Label
	if d.Word == "def" {
		text += "(" + strings.Join(parts, ", ") + ")"
	} else if len(parts) > 0 {
		text += "[" + strings.Join(parts, ", ") + "]"
	}
	for _, attribute := range d.Attributes {
		text += " " + attribute.Text
	}
	return text
}

func body(d *layers.Definition) string {
	s := d.Statement
	if d.Assignment.Statement != nil {
		s = d.Assignment
	}
	return layers.Spot{File: s.File, Span: s.ValueSpan()}.Written()
}

// A Function describes a built-in function.
type Function struct {
	Name string
	// Group is "affine", "elementwise", "reduction", "matrix" or "constant".
	Group     string
	Signature string
	Doc       string
	// Properties states the curvature, sign, monotonicity and domain.
	Properties string
}

// Functions returns all built-in functions, sorted by name.
func Functions() []Function {
	return seq.Map(expr.Atoms(), func(a *expr.Atom) Function {
		return Function{a.Name, string(a.Group), a.Signature(), a.Doc, a.Properties()}
	})
}
