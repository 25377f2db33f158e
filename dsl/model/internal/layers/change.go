package layers

import "slices"

// change applies an assignment, an added term or a drop.
func (m *Model) change(s Statement) {
	value := m.names[keyOf(Values, s.Name.Text, s.File)]
	rule := m.names[keyOf(Rules, s.Name.Text, s.File)]
	switch {
	case value != nil && value.Broken, rule != nil && rule.Broken, value == nil && rule == nil && (m.incomplete || s.Broken):
	case s.Word == "=":
		m.assign(s, value)
	case s.Word == "drop":
		m.drop(s, value, rule)
	default:
		m.addTerm(s, value, rule)
	}
}

func is(d *Definition, kinds ...string) bool { return d != nil && slices.Contains(kinds, d.Kind()) }

func (m *Model) assign(s Statement, d *Definition) {
	switch name := s.Name.Text; {
	case d == nil:
		m.faultf(s.Spot(), "there is no param or set %s to assign%s", name,
			m.hint(Values, name, s.File, "; to define it, write `param "+name+" = …` or `let "+name+" = …`"))
	case d.IsData():
		d.assignments = append(d.assignments, s)
	case s.Broken:
	case d.Word == "var":
		m.faultf(s.Spot(), "%s is a var, and = gives a value only to a param or set; for a constraint write %[1]s == …", name)
	default:
		m.faultf(s.Spot(), "%s is %s (%s), and = gives a value only to a param or set; write `override %s %[1]s = …` to replace it",
			name, Article(d.Word), d.Spot(), d.Word)
	}
}

func (m *Model) addTerm(s Statement, value, rule *Definition) {
	name := s.Name.Text
	var d *Definition
	switch {
	case is(value, "let") && is(rule, Objective):
		m.faultf(s.Spot(), "%s names both a let (%s) and the objective (%s); rename one, so that %s can tell them apart",
			name, value.Spot(), rule.Spot(), s.Word)
	case is(value, "let"):
		d = value
	case is(rule, Objective):
		d = rule
	case value != nil || rule != nil:
		if value == nil {
			value = rule
		}
		m.faultf(s.Spot(), "%s is %s (%s), and %s works only on a let or on the named objective", name, Article(value.Kind()), value.Spot(), s.Word)
	default:
		way := "; define it first, as in `let " + name + " = 0`"
		if m.Objective != nil && m.Objective.Label == "" {
			way += ", or name the objective: `" + m.Objective.Word + " " + name + ": …`"
		}
		m.faultf(s.Spot(), "there is no let or objective named %s%s", name, m.hint(Values, name, s.File, way))
	}
	if d != nil {
		d.Terms, d.Faulty = append(d.Terms, s), d.Faulty || s.Broken
	}
}

// outranks reports whether an override brings back what an included file drops.
func (d *Definition) outranks(drop Statement) bool {
	return d.Override && d.File.Includes(drop.File) && !drop.File.Includes(d.File)
}

func (m *Model) drop(s Statement, value, rule *Definition) {
	switch name := s.Name.Text; {
	case is(value, "output") && is(rule, Constraint, "assert"):
		m.faultf(s.Spot(), "%s names both an output (%s) and %s (%s); rename one, so that drop can tell them apart",
			name, value.Spot(), Article(rule.Kind()), rule.Spot())
	case is(value, "output"):
		value.Dropped = value.Dropped || !value.outranks(s)
	case is(rule, Constraint, "assert"):
		rule.Dropped = rule.Dropped || !rule.outranks(s)
	case value != nil || rule != nil:
		if value == nil {
			value = rule
		}
		m.faultf(s.Spot(), "%s is %s (%s), and drop removes only a named constraint, a named assert or an output",
			name, Article(value.Kind()), value.Spot())
	default:
		names := m.labels(func(d *Definition) bool { return is(d, Constraint, "assert", "output") })
		m.faultf(s.Spot(), "there is no constraint, assert or output named %s to drop%s", name, Suggest(name, names))
	}
}
