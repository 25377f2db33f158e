package layers

import (
	"path"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/dsl/syntax"
)

// builtinName returns the built-in file that a request means, or "".
func (l *loader) builtinName(r request) string {
	name := path.Clean(strings.ReplaceAll(r.name, `\`, "/"))
	if r.from != nil && r.from.copyOf != "" {
		if beside := path.Join(path.Dir(r.from.copyOf), name); slices.Contains(l.builtinNames, beside) {
			return beside
		}
	}
	if slices.Contains(l.builtinNames, name) {
		return name
	}
	return ""
}

// noteCopy remembers a file whose path ends in a built-in file's name.
func (l *loader) noteCopy(f *File, name string) {
	whole := l.Store.absolute(name)
	for _, builtin := range l.builtinNames {
		if f.copyOf == "" && strings.HasSuffix(whole, "/"+builtin) {
			f.copyOf, l.copies = builtin, append(l.copies, f)
		}
	}
}

// substitute lets each copy take the place of its built-in file, unless it
// builds on that very file.
func (l *loader) substitute() {
	for _, f := range l.copies {
		if l.needs(f, f.copyOf, map[*File]bool{}, map[string]bool{}) {
			continue
		}
		if other := l.byBuiltin[f.copyOf]; other != nil {
			l.Faults = append(l.Faults, Spot{File: f}.Faultf(
				"both this file and %s would take the place of the built-in %s; rename or leave out one", other.Path, f.copyOf))
			l.clashing = true
		}
		l.byBuiltin[f.copyOf] = f
	}
}

// needs reports whether f includes the wanted built-in file, however indirectly.
func (l *loader) needs(f *File, wanted string, seen map[*File]bool, seenBuiltin map[string]bool) bool {
	if seen[f] {
		return false
	}
	seen[f] = true
	for _, r := range f.requests() {
		name := l.builtinName(r)
		if name == "" || seenBuiltin[name] || !f.Builtin && !slices.Contains(l.deferred, r) {
			continue
		}
		if seenBuiltin[name] = true; name == wanted {
			return true
		}
		content, err := l.builtin.Read(name)
		if err == nil && l.needs(&File{File: syntax.Parse(content), Builtin: true, copyOf: name}, wanted, seen, seenBuiltin) {
			return true
		}
	}
	return slices.ContainsFunc(f.includes, func(next *File) bool { return l.needs(next, wanted, seen, seenBuiltin) })
}

func (l *loader) builtinFile(name string) *File {
	if f := l.byBuiltin[name]; f != nil || name == "" {
		return f
	}
	content, err := l.builtin.Read(name)
	if err != nil {
		l.refuse(request{name: name}, err)
		return nil
	}
	f := l.parse(&File{Path: name, Store: l.builtin, Builtin: true, copyOf: name}, content)
	l.byBuiltin[name] = f
	for _, r := range f.requests() {
		if l.builtinName(r) == "" {
			l.refuse(r, missing(r.name, l.builtinNames))
		}
		l.deferred = append(l.deferred, r)
	}
	return f
}
