package main

import (
	"cmp"
	"fmt"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/internal/clip"
	"github.com/cvxgo/cvxgo/internal/nearest"
	"github.com/cvxgo/cvxgo/internal/seq"
)

type docCommand struct {
	Names []string `arg:"" optional:"" name:"name" help:"A function, or the files of a model. With none, all functions are listed."`
}

func (*docCommand) Help() string {
	return `Examples:
  cvxgo doc
  cvxgo doc quad_over_lin
  cvxgo doc merton/income.cvx`
}

func (c *docCommand) Run(s *session) error {
	functions := model.Functions()
	if len(c.Names) == 0 {
		return s.print(listFunctions(functions, s.outStyle))
	}
	var texts, files []string
	for _, name := range c.Names {
		if at := slices.IndexFunc(functions, func(f model.Function) bool { return f.Name == name }); at >= 0 {
			texts = append(texts, describeFunction(functions[at], s.outStyle))
			continue
		}
		file, err := modelNamed(name, functions)
		if err != nil {
			return err
		}
		files = append(files, file)
	}
	if files != nil {
		m, _, err := (&modelFlags{Files: files}).load(s)
		if err != nil {
			return err
		}
		texts = append(texts, describeDefinitions(m, s.outStyle))
	}
	return s.print(strings.Join(texts, "\n"))
}

// modelNamed takes a path as it is, and a bare word for a built-in model.
func modelNamed(name string, functions []model.Function) (string, error) {
	if info, err := os.Stat(name); err == nil && !info.IsDir() || path.Ext(name) != "" {
		return name, nil
	}
	known := seq.Map(functions, func(f model.Function) string { return f.Name })
	for _, file := range builtinPaths() {
		if file == name+".cvx" || path.Base(file) == name+".cvx" {
			return file, nil
		}
		known = append(known, strings.TrimSuffix(file, ".cvx"), strings.TrimSuffix(path.Base(file), ".cvx"))
	}
	if match, ok := nearest.Match(name, known); ok {
		return "", fmt.Errorf("there is no function or model %q; did you mean %q?", name, match)
	}
	return "", fmt.Errorf(`there is no function or model %q; "cvxgo doc" and "cvxgo models" list them`, name)
}

var (
	groups      = []string{"affine", "elementwise", "reduction", "matrix", "constant"}
	groupTitles = map[string]string{"affine": "Affine", "elementwise": "Elementwise", "reduction": "Reductions", "matrix": "Of a matrix as a whole", "constant": "For constants only"}
)

func listFunctions(functions []model.Function, style report.Style) string {
	var b strings.Builder
	for _, group := range groups {
		g := report.Grid{Indent: "  "}
		for _, f := range functions {
			if f.Group == group {
				g.Rows = append(g.Rows, []string{f.Name, clip.Line(firstSentence(f.Doc), max(40, cmp.Or(style.Width, 100)-20))})
			}
		}
		b.WriteString(style.Paint(report.Bold, groupTitles[group]) + "\n" + g.Text(style) + "\n")
	}
	return b.String() + `"cvxgo doc NAME" describes one, and "cvxgo models" lists the built-in models.` + "\n"
}

func describeFunction(f model.Function, style report.Style) string {
	text := style.Paint(report.Bold, f.Signature) + "\n" + wrap(f.Doc, "  ", style)
	if f.Properties != "" {
		text += "\n" + wrap(f.Properties, "  ", style)
	}
	return text
}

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

// wrap fits each line of a text to the terminal.
func wrap(text, indent string, style report.Style) string {
	width := max(30+len(indent), min(cmp.Or(style.Width, 100), 120))
	var b strings.Builder
	for line := range strings.Lines(report.PlainLines(text)) {
		b.WriteString(report.Wrap(strings.TrimRight(line, "\n"), indent, width) + "\n")
	}
	return b.String()
}

func unbroken(text string) string { return strings.Join(strings.Fields(text), " ") }

func firstSentence(text string) string {
	paragraph, _, _ := strings.Cut(text, "\n\n")
	sentence, _, more := strings.Cut(unbroken(paragraph), ". ")
	if more {
		sentence += "."
	}
	return sentence
}
