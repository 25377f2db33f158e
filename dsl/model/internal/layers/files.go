package layers

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/dsl/syntax"
	"github.com/cvxgo/cvxgo/internal/diag"
	"github.com/cvxgo/cvxgo/internal/textfile"
)

// A File is one file of a model.
type File struct {
	*syntax.File
	// Path is the name by which the user knows it.
	Path    string
	Store   *Store
	Builtin bool
	// Detached marks an expression given from outside, which sees the whole model.
	Detached bool
	// Order is the file's place in the model; a file follows those it includes.
	Order int

	includes []*File
	// below holds the file itself and all that it includes, however indirectly.
	below map[*File]bool
	// copyOf is the built-in file in whose name this one's path ends, or "".
	copyOf string
	info   fs.FileInfo
}

// Includes reports whether f is other or includes it, directly or not.
func (f *File) Includes(other *File) bool { return f.Detached || f.below[other] }

// At returns the spot of an expression in the file.
func (f *File) At(e *syntax.Expr) Spot { return Spot{f, e.Span} }

// Beside returns the path of a file that this one names.
func (f *File) Beside(name string) string {
	if f.Detached {
		return f.Store.Join(".", name)
	}
	return f.Store.Join(f.Store.Folder(f.Path), name)
}

// A request is a file named by an include, or on the command line if from is nil.
type request struct {
	name string
	from *File
	spot Spot
}

type loader struct {
	*Model
	ctx          context.Context
	builtin      *Store
	builtinNames []string
	byIdentity   map[string]*File
	byBuiltin    map[string]*File
	// deferred requests name built-in files. They wait until all the user's
	// files are known, since any of those may take a built-in one's place.
	deferred []request
	copies   []*File
}

func (m *Model) loadFiles(ctx context.Context, paths []string, builtin fs.FS) {
	l := loader{Model: m, ctx: ctx, byIdentity: map[string]*File{}, byBuiltin: map[string]*File{}}
	if builtin != nil {
		l.builtin = &Store{FS: builtin}
		l.builtinNames = l.builtin.all()
	}
	m.Roots = make([]*File, len(paths))
	for i, name := range paths {
		m.Roots[i] = l.userFile(request{name: name})
	}
	l.substitute()
	for i, name := range paths {
		if m.Roots[i] == nil {
			m.Roots[i] = l.builtinFile(l.builtinName(request{name: name}))
		}
	}
	for ; len(l.deferred) > 0; l.deferred = l.deferred[1:] {
		if r := l.deferred[0]; r.from != nil {
			r.from.include(l.builtinFile(l.builtinName(r)))
		}
	}
	m.Roots = slices.DeleteFunc(m.Roots, func(f *File) bool { return f == nil })
	for _, root := range m.Roots {
		m.arrange(root)
	}
	for _, f := range m.Files {
		f.reach(f)
	}
}

func (f *File) include(other *File) {
	if other != nil {
		f.includes = append(f.includes, other)
	}
}

func (f *File) reach(other *File) {
	if !f.below[other] {
		f.below[other] = true
		for _, next := range other.includes {
			f.reach(next)
		}
	}
}

func (m *Model) arrange(f *File) {
	if f.below != nil {
		return
	}
	f.below = map[*File]bool{}
	for _, included := range f.includes {
		m.arrange(included)
	}
	f.Order = len(m.Files)
	m.Files = append(m.Files, f)
}

func (l *loader) refuse(r request, err error) {
	l.incomplete = true
	fault := r.spot.Faultf("%w", err)
	if r.from == nil {
		fault.Source = diag.Place{File: r.name}
	}
	l.Faults = append(l.Faults, fault)
}

// userFile loads a file with all the user's files that it includes. It returns
// nil if the request fails or is deferred.
func (l *loader) userFile(r request) *File {
	name := r.name
	if r.from != nil {
		name = r.from.Beside(name)
	} else if l.Store.FS != nil {
		name = l.Store.Join(".", name)
	}
	info, err := l.Store.stat(name)
	if err != nil && l.builtinName(r) != "" {
		l.deferred = append(l.deferred, r)
		return nil
	}
	if os.IsNotExist(err) {
		models := slices.DeleteFunc(l.Store.neighbours(name), func(n string) bool { return !strings.Contains(n, ".cvx") })
		l.refuse(r, missing(name, append(models, l.builtinNames...)))
		return nil
	}
	if known := l.known(name, info); known != nil {
		l.noteCopy(known, name)
		return known
	}
	content, err := l.Store.Read(name)
	if err == nil {
		err = CheckMemory(content, false)
	}
	if err != nil || l.ctx.Err() != nil {
		l.refuse(r, err)
		return nil
	}
	f := l.parse(&File{Path: name, Store: l.Store, info: info}, content)
	l.byIdentity[l.Store.identity(name)] = f
	l.noteCopy(f, name)
	for _, inner := range f.requests() {
		f.include(l.userFile(inner))
	}
	return f
}

// known finds a file that was loaded by another path.
func (l *loader) known(name string, info fs.FileInfo) *File {
	if f := l.byIdentity[l.Store.identity(name)]; f != nil || info == nil {
		return f
	}
	for _, f := range l.byIdentity {
		if os.SameFile(f.info, info) {
			return f
		}
	}
	return nil
}

func (l *loader) parse(f *File, content []byte) *File {
	f.File = syntax.ParseOutline(content)
	l.Faults = append(l.Faults, f.SyntaxFaults()...)
	unread := len(f.Errors) > 0 && (len(f.Statements) == 0 || f.Errors[len(f.Errors)-1].Start >= f.Statements[len(f.Statements)-1].End)
	l.incomplete = l.incomplete || unread || slices.ContainsFunc(f.Statements, func(s *syntax.Statement) bool {
		return s.Broken && s.Word == "include"
	})
	return f
}

// SyntaxFaults returns the file's syntax errors.
func (f *File) SyntaxFaults() []Fault {
	var faults []Fault
	for _, err := range f.Errors {
		faults = append(faults, Fault{Source: Spot{f, err.Span}, Cause: err.Message})
	}
	return faults
}

func (f *File) requests() []request {
	var requests []request
	for _, s := range f.Statements {
		if s.Word == "include" && !s.Broken {
			requests = append(requests, request{s.Value.Text, f, f.At(s.Value)})
		}
	}
	return requests
}

// CheckMemory returns an error unless there is room to load a model file, or with
// wholeTree to keep all its tokens and trees, as formatting does.
func CheckMemory(content []byte, wholeTree bool) error {
	// A constraint on a line of its own is read and kept without those, in half the memory.
	const bytesPerWord, bytesPerLine, longestConstraint = 400, 600, 4096
	if int64(len(content)) > math.MaxUint32 {
		return errors.New("the file is larger than the limit of 4 GiB for a model; give its numbers in data files")
	}
	inConstraints := int64(0)
	for line := range bytes.Lines(content) {
		compares := bytes.Contains(line, []byte("<=")) || bytes.Contains(line, []byte(">=")) || bytes.Contains(line, []byte("=="))
		if compares && len(line) <= longestConstraint && !wholeTree {
			inConstraints += int64(len(line))
		}
	}
	saved := bytesPerWord / 2 * inConstraints / int64(max(len(content), 1))
	return textfile.CheckMemory(string(content), bytesPerWord-saved, bytesPerLine)
}
