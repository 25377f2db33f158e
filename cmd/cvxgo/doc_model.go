package main

import (
	"cmp"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/internal/clip"
)

var definitionSections = []struct {
	title string
	kinds []string
}{
	{"Params", []string{"set", "param"}},
	{"Variables", []string{"var"}},
	{"Hooks, which a layer may use, add to or override", []string{"let", "def"}},
	{"Objective and constraints", []string{"objective", "constraint"}},
	{"Checks on the data", []string{"assert"}},
	{"Outputs", []string{"output"}},
}

// describeDefinitions shows what each file defines, the named files first.
func describeDefinitions(m *model.Model, style report.Style) string {
	var texts []string
	definitions := m.Definitions()
	for _, file := range m.Files() {
		text := style.Paint(report.Bold, report.Plain(file.Path)) + "\n" + wrap(file.Doc, "  ", style)
		for _, section := range definitionSections {
			entries := ""
			for _, d := range definitions {
				if d.File == file.Path && slices.Contains(section.kinds, d.Kind) {
					entries += "    " + strings.TrimLeft(wrap(clip.Line(statementOf(d), 400), "      ", style), " ") + style.Paint(report.Faint, wrap(unbroken(d.Doc), "        ", style))
				}
			}
			if entries != "" {
				text += "\n  " + style.Paint(report.Bold, section.title) + "\n" + entries
			}
		}
		texts = append(texts, text)
	}
	return strings.Join(texts, "\n")
}

func statementOf(d model.Definition) string {
	head := cmp.Or(d.Head, d.Name)
	switch {
	case d.Kind == "objective" || d.Kind == "constraint" || d.Kind == "assert":
		return strings.TrimPrefix(head+": "+d.Text, ": ")
	case d.Text == "":
		return d.Kind + " " + head
	}
	return d.Kind + " " + head + " = " + d.Text
}
