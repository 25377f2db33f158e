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
	if r.from != nil && r.from.namesake != "" {
		if beside := path.Join(path.Dir(r.from.namesake), name); slices.Contains(l.builtinNames, beside) {
			return beside
		}
	}
	if slices.Contains(l.builtinNames, name) {
		return name
	}
	return ""
}

// noteNamesake remembers a file whose path ends in a built-in file's name.
func (l *loader) noteNamesake(f *File, name string) {
	whole := l.Store.absolute(name)
	for _, builtin := range l.builtinNames {
		if f.namesake == "" && strings.HasSuffix(whole, "/"+builtin) {
			f.namesake, l.namesakes = builtin, append(l.namesakes, f)
		}
	}
}

// substitute lets each namesake take the place of its built-in file, unless it
// builds on that very file.
func (l *loader) substitute() {
	for _, f := range l.namesakes {
		if l.needs(f, f.namesake, map[*File]bool{}, map[string]bool{}) {
			continue
		}
		if other := l.byBuiltin[f.namesake]; other != nil {
			l.Faults = append(l.Faults, Spot{File: f}.Faultf(
				"both this file and %s would take the place of the built-in %s; rename or leave out one", other.Path, f.namesake))
			l.clashing = true
		}
		l.byBuiltin[f.namesake] = f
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
		if err == nil && l.needs(&File{File: syntax.Parse(content), Builtin: true, namesake: name}, wanted, seen, seenBuiltin) {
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
	f := l.parse(&File{Path: name, Store: l.builtin, Builtin: true, namesake: name}, content)
	l.byBuiltin[name] = f
	for _, r := range f.requests() {
		if l.builtinName(r) == "" {
			l.refuse(r, missing(r.name, l.builtinNames))
		}
		l.deferred = append(l.deferred, r)
	}
	return f
}
