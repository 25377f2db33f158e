package layers

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/internal/foreign"
)

func (m *Model) builtinNames(space Space) []string {
	switch space {
	case Values:
		return m.builtins.Values
	case Functions:
		return m.builtins.Functions
	}
	return nil
}

func (m *Model) isBuiltin(space Space, name string) bool {
	_, found := slices.BinarySearch(m.builtinNames(space), name)
	return found
}

// coreFunctions keep their meaning in a file that does not include the def that hides one. Any
// other built-in function yields to a def in any file, so that adding one changes no model.
var coreFunctions = strings.Fields(`
	abs arange ceil cholesky clip convolve cos cov cummax cumprod cumsum cvar diag diff dotsort dual entr exp eye flatten flip
	floor full geo_mean harmonic_mean hstack huber interp inv inv_pos inv_prod kl_div kron labels len linspace log log1p
	log_sum_exp logistic max maximum mean min minimum mixed_norm mod multiply neg norm norm1 norm2 norm_inf ones outer
	perspective pnorm pos power power_mean prod psd_root ptp quad_form quad_over_lin range read rel_entr reshape round scalene
	shape sin solve sqrt square std sum sum_largest sum_smallest sum_squares trace transpose tv var vstack where xexp zeros`)

// prevails reports whether a name keeps its built-in meaning in a file that does not include its definition.
func (m *Model) prevails(space Space, name string, from *File) bool {
	return m.isBuiltin(space, name) && (space != Functions || from.Builtin || slices.Contains(coreFunctions, name))
}

// Lookup returns the definition that a name means in a file, or nil if the name
// is built in there or unknown. The objective's name also serves as a value.
func (m *Model) Lookup(space Space, name string, from *File) *Definition {
	d := m.names[keyOf(space, name, from)]
	if d == nil && space == Values && m.Objective != nil && m.names[keyOf(Rules, name, from)] == m.Objective {
		if m.isBuiltin(space, name) {
			return nil
		}
		return m.Objective
	}
	if d == nil || from.Includes(d.Versions[0].File) || !m.prevails(space, name, from) {
		return d
	}
	for _, s := range d.Versions[1:] {
		if from.Includes(s.File) {
			return d
		}
	}
	return nil
}

func (m *Model) labels(wanted func(*Definition) bool) []string {
	var names []string
	for _, d := range m.Definitions {
		if d.Label != "" && wanted(d) {
			names = append(names, d.Label)
		}
	}
	return names
}

// DataNames lists the params and sets that can be given from outside.
func (m *Model) DataNames() []string {
	return m.labels(func(d *Definition) bool { return d.IsData() && !IsPrivate(d.Label) })
}

// hint explains an unknown name as far as the model can, or else returns fallback.
func (m *Model) hint(space Space, name string, from *File, fallback string, locals ...string) string {
	// Each hint looks at every name, which is too slow for a flood of errors.
	const mostHints = 200
	if len(m.Faults) > mostHints {
		return fallback
	}
	for _, d := range m.Definitions {
		switch {
		case d.Label != name:
		case d.space() == space:
			return fmt.Sprintf("; the one at %s is private to its file, as its name starts with _", d.Spot())
		default:
			return fmt.Sprintf("; %s is %s (%s)%s", name, Article(d.Kind()), d.Spot(), usage(d))
		}
	}
	names := m.labels(func(d *Definition) bool {
		return (d.space() == space || space == Values && d == m.Objective) && (!IsPrivate(d.Label) || d.File == from)
	})
	if suggestion := Suggest(name, slices.Concat(locals, names, m.builtinNames(space))); suggestion != "" {
		return suggestion
	}
	return fallback
}

func usage(d *Definition) string {
	switch {
	case d.Word == "def":
		return ", so call it: " + d.Label + "(…)"
	case d.Kind() == Constraint:
		return "; its price is dual(" + d.Label + ")"
	case d.space() == Values:
		return "; index it with [ ], or multiply with *"
	}
	return ""
}

// unknown explains a name that has no meaning in a file.
func (m *Model) unknown(space Space, name string, spot Spot, locals []string) Fault {
	switch translation, isForeign := foreign.Functions[name]; {
	case space == Rules:
		names := m.labels(func(d *Definition) bool { return d.Kind() == Constraint })
		return spot.Faultf("there is no constraint named %s%s", name, Suggest(name, names))
	case space == Functions && isForeign:
		return spot.Faultf("unknown function %s%s", name, translation.Hint())
	case space == Functions && foreign.Statements[name] != "":
		return spot.Faultf("unknown function %s; write a statement such as `%s`", name, foreign.Statements[name])
	case space == Functions:
		return spot.Faultf("unknown function %s%s", name, m.hint(space, name, spot.File, "; `cvxgo doc` lists the built-in ones, and def defines your own"))
	case name == "None" || name == "newaxis":
		return spot.Faultf("unknown name %s; leave an optional argument out, and add an axis with reshape(x, [-1, 1])", name)
	case m.isBuiltin(Functions, name):
		return spot.Faultf("unknown name %s; %[1]s is a function, so call it: %[1]s(…)", name)
	case spot.File.Detached:
		return spot.Faultf("unknown name %s%s", name, m.hint(space, name, spot.File, `; a string needs quotes, as in '"`+name+`"'`))
	}
	return spot.Faultf("unknown name %s%s", name, m.hint(space, name, spot.File, "; declare it with param, var or let, or bind it in a for clause", locals...))
}
