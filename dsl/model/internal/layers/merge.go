package layers

import (
	"slices"
)

// merge applies the statements in rounds, so that their order does not matter.
func (m *Model) merge() {
	var overrides, changes, unparsed []Statement
	for _, f := range m.Files {
		for _, parsed := range f.Statements {
			switch s := (Statement{parsed, f}); {
			case s.Override && !canOverride(s):
				m.refuseOverride(s)
			case s.Word == "include", s.Word == "subject to":
			case s.Word == "=", s.Word == "+=", s.Word == "-=", s.Word == "drop":
				changes = append(changes, s)
			case s.Broken && s.Word == "":
				unparsed = append(unparsed, s)
			case s.Override:
				overrides = append(overrides, s)
			default:
				m.define(s)
			}
		}
	}
	m.defineUnparsed(unparsed)
	for _, s := range overrides {
		m.override(s)
	}
	for _, d := range m.Definitions {
		if len(d.Versions) > 1 {
			d.Statement = m.winner(d, d.Versions[1:], "overridden")
		}
	}
	m.renameObjective()
	for _, s := range changes {
		m.change(s)
	}
	for _, d := range m.Definitions {
		if len(d.assignments) > 0 {
			d.Assignment = m.winner(d, d.assignments, "assigned")
		}
	}
}

func canOverride(s Statement) bool {
	return slices.Contains([]string{"let", "def", "param", "set", "output", Objective, Constraint, "assert"}, s.Kind()) &&
		(s.Name != nil || s.Kind() == Objective)
}

func (m *Model) refuseOverride(s Statement) {
	switch {
	case s.Broken:
	case s.Word == "=":
		m.faultf(s.Spot(), "override needs the kind of definition, as in `override let %s = …`; "+
			"a param or set takes its value by plain assignment, `%[1]s = …`", s.Name.Text)
	default:
		m.faultf(s.Whole(), "override works only before let, def, param, set, output, an objective or a named constraint")
	}
}

func (m *Model) add(s Statement) *Definition {
	d := &Definition{Statement: s, ID: len(m.Definitions), Versions: []Statement{s}, Faulty: s.Broken}
	if d.valueParts = &m.noValueParts; s.Kind() != Constraint || s.Broken {
		d.valueParts = new(valueParts)
	}
	if s.Name != nil {
		d.Label = s.Name.Text
	}
	m.Definitions = append(m.Definitions, d)
	return d
}

func (m *Model) define(s Statement) {
	if s.Kind() == Objective && m.Objective != nil {
		m.faultf(s.Whole(), "the model already has an objective, at %s; write `override %s` to replace it, "+
			"or name it and add terms with +=", m.Objective.Spot(), s.Word)
		return
	}
	if s.Name != nil {
		if first := m.names[keyOf(s.space(), s.Name.Text, s.File)]; first != nil {
			m.definedTwice(s, first)
			return
		}
	}
	d := m.add(s)
	if s.Name != nil {
		m.names[keyOf(s.space(), d.Label, s.File)] = d
	}
	if s.Kind() == Objective {
		m.Objective = d
	}
}

func (m *Model) definedTwice(s Statement, first *Definition) {
	way := "write override before it to replace that one, or choose another name"
	switch {
	case s.Word == "var" || first.Word == "var":
		way = "choose another name (override cannot replace a var)"
	case s.Word == first.Word && first.IsData():
		way = "write `" + first.Label + " = …` to give it a value, or override to replace the declaration"
	case s.Kind() != first.Kind():
		way = "choose another name, or write override to replace it"
	}
	m.faultf(s.Spot(), "%s is already defined, as %s at %s; %s", first.Label, Article(first.Kind()), first.Spot(), way)
}

// defineUnparsed defines the names that statements with syntax errors may have meant
// to, so that their uses are not errors too.
func (m *Model) defineUnparsed(unparsed []Statement) {
	for _, s := range unparsed {
		d := m.add(s)
		for _, space := range []Space{Values, Functions, Rules} {
			if k := keyOf(space, d.Label, s.File); s.Name != nil && m.names[k] == nil {
				m.names[k] = d
			}
		}
	}
}

func (m *Model) override(s Statement) {
	d := m.Objective
	if s.Kind() != Objective {
		d = m.names[keyOf(s.space(), s.Name.Text, s.File)]
	}
	switch {
	case d == nil:
		m.nothingToOverride(s)
		m.define(s)
	case d.Versions[0].Broken:
	case d.Word == "var":
		m.faultf(s.Spot(), "%s is a var (%s), which override cannot replace; to fix its value, add the constraint %[1]s == …", d.Label, d.Spot())
	case s.space() == Rules && s.Kind() != d.Kind():
		m.faultf(s.Spot(), "%s is %s (%s), so override cannot make it %s", d.Label, Article(d.Kind()), d.Spot(), Article(s.Kind()))
	default:
		d.Versions = append(d.Versions, s)
	}
}

func (m *Model) nothingToOverride(s Statement) {
	switch {
	case m.incomplete:
	case s.Kind() == Objective:
		m.faultf(s.Whole(), "there is no objective to override; leave out the word override")
	case m.isBuiltin(s.space(), s.Name.Text):
		m.faultf(s.Spot(), "%s is built in, and your own definition hides it without override; leave out that word", s.Name.Text)
	default:
		m.faultf(s.Spot(), "there is no %s %s to override%s", s.Kind(), s.Name.Text,
			m.hint(s.space(), s.Name.Text, s.File, "; leave out the word override to define it"))
	}
}

// renameObjective lets the objective go by every name that it has been given.
func (m *Model) renameObjective() {
	d := m.Objective
	if d == nil {
		return
	}
	for _, s := range d.Versions[1:] {
		if s.Name == nil {
			continue
		}
		k := keyOf(Rules, s.Name.Text, s.File)
		if other := m.names[k]; other != nil && other != d {
			m.definedTwice(s, other)
			continue
		}
		if m.names[k] = d; s == d.Statement {
			d.Label = s.Name.Text
		}
	}
}

// Strongest returns the statement whose file includes those of all the others.
// Failing that, it returns two between which nothing decides.
func Strongest(statements []Statement) (best, rival Statement) {
	beats := func(a, b Statement) bool { return a.File.Includes(b.File) && !b.File.Includes(a.File) }
	best = statements[0]
	for _, s := range statements[1:] {
		if beats(s, best) {
			best = s
		}
	}
	for _, s := range statements {
		if s != best && !beats(best, s) {
			return best, s
		}
	}
	return best, Statement{}
}

func (m *Model) winner(d *Definition, statements []Statement, done string) Statement {
	best, rival := Strongest(statements)
	d.Faulty = d.Faulty || best.Broken
	if rival.Statement == nil {
		return best
	}
	name, way := d.Label, "neither file takes precedence, so settle it in a file that includes both"
	if d == m.Objective {
		name = "the objective"
	}
	if best.File == rival.File {
		way = "the order of statements does not matter, so remove one"
	}
	m.faultf(rival.Spot(), "%s is %s both at %s and at %s; %s", name, done, best.Spot(), rival.Spot(), way)
	d.Faulty = true
	return best
}
