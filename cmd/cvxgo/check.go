package main

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/clip"
	"github.com/cvxgo/cvxgo/internal/expr"
)

type checkCommand struct {
	modelFlags
	JSON bool `name:"json" help:"Print one JSON object, whatever the outcome."`
}

func (*checkCommand) Help() string {
	return `It prints every error, or else the curvature of the objective and of each constraint, the sizes, and notes on hidden domains and unused variables.

Examples:
  cvxgo check my_plan.cvx
  cvxgo check portfolio.cvx --data assets.csv --json`
}

func (c *checkCommand) Run(s *session) error {
	found, err := c.compile(s)
	if err != nil {
		return s.finish(nil, err, &outputFlags{JSON: c.JSON})
	}
	notes, text, p := found.notes, "", found.program
	if found.model != nil {
		notes = placed(slices.Concat(found.model.Notes(), found.model.Advice()))
	}
	if found.model != nil && !c.JSON {
		text = describeModel(found, s.outStyle)
	}
	s.tell("note", notes...)
	if c.JSON {
		number := func(key string, n int) report.Field { return report.Field{Key: key, Value: []byte(strconv.Itoa(n))} }
		return s.write(append(report.Object(
			report.Field{Key: "status", Value: []byte(`"ok"`)}, report.Field{Key: "notes", Value: report.MessagesJSON(notes)},
			number("columns", len(p.Q)), number("rows", len(p.B)), number("nonzeros", len(p.A.Values)+len(p.P.Values)),
			number("integers", len(p.Integer))), '\n'))
	}
	verdict := ": the problem is convex"
	if len(p.Integer) > 0 {
		verdict += ", apart from its integer variables"
	}
	return s.print(text + describeProgram(p, s.outStyle) + "\n" + s.outStyle.Paint(report.Green, "ok") + verdict + "\n")
}

var integralityWords = map[expr.Integrality]string{expr.Integer: ", integer", expr.Boolean: ", boolean"}

func describeModel(c *compiled, style report.Style) string {
	section := func(title string, rows [][]string) string {
		if rows == nil {
			return ""
		}
		return style.Paint(report.Bold, title) + "\n" + (&report.Grid{Rows: rows, Indent: "  "}).Text(style) + "\n"
	}
	objective := [][]string{{"none: any point that meets the constraints will do"}}
	if o, ok := c.model.Objective(); ok {
		sense := "minimize "
		if c.maximize {
			sense = "maximize "
		}
		objective = [][]string{{sense + titleOf(o.Name, strings.TrimPrefix(strings.TrimPrefix(o.Text, "override "), sense)), o.Curvature, o.String()}}
	}
	var variables, constraints [][]string
	for _, v := range c.model.Variables() {
		variables = append(variables, []string{v.Name, shapeText(v.Shape) + integralityWords[expr.Ref(v.Expr).Node().Integrality()], v.String()})
	}
	all := c.model.Constraints()
	constraints = slices.Grow(constraints, len(all))
	for _, k := range all {
		constraints = append(constraints, []string{titleOf(k.Name, k.Text), k.Curvature, report.Count(k.Entries, "entry"), k.String()})
	}
	return section("Objective", objective) + section("Variables", variables) + section("Constraints", constraints)
}

// titleOf is a name, or else the start of the statement's text.
func titleOf(name, text string) string { return cmp.Or(name, clip.Line(text, 40)) }

func shapeText(shape []int) string {
	if len(shape) == 0 {
		return "scalar"
	}
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(shape), "[]"), " ", " × ")
}

func describeProgram(p *cone.Program, style report.Style) string {
	text := style.Paint(report.Bold, "Cone program") + "\n  " + report.Count(len(p.Q), "variable")
	if len(p.Integer) > 0 {
		text += " (" + report.Count(len(p.Integer), "integer") + ")"
	}
	text += ", " + report.Count(len(p.B), "row") + ", " + report.Count(len(p.A.Values), "nonzero")
	if len(p.P.Values) > 0 {
		text += ", and a quadratic objective with " + report.Count(len(p.P.Values), "nonzero")
	}
	cones, rows := map[cone.Kind]int{}, map[cone.Kind]int{}
	for _, c := range p.Cones {
		cones[c.Kind]++
		rows[c.Kind] += c.Dim
	}
	g := report.Grid{Indent: "  "}
	for _, kind := range slices.Sorted(maps.Keys(rows)) {
		size := report.Count(rows[kind], "row")
		if kind != cone.Zero && kind != cone.Nonnegative {
			size += " in " + report.Count(cones[kind], "cone")
		}
		if rows[kind] > 0 {
			g.Rows = append(g.Rows, []string{kind.String(), size})
		}
	}
	return text + "\n" + g.Text(style)
}
