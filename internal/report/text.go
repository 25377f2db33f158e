package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Text returns the result as tables for a person.
func (r *Result) Text(style Style) string {
	var b strings.Builder
	b.WriteString(r.Summary(style))
	shortened := false
	section := func(title string, arrays []Array) {
		if len(arrays) > 0 {
			text, short := Arrays(arrays, style)
			b.WriteString("\n" + style.Paint(Bold, title) + "\n" + text)
			shortened = shortened || short
		}
	}
	mark := ""
	if r.Status != StatusOptimal {
		mark = " (best point so far, not an optimum)"
	}
	if r.Conflict != nil {
		b.WriteString(r.Conflict.Text(style))
	}
	section("These variables can run off in this direction, while the objective improves without end",
		slices.DeleteFunc(slices.Clone(r.Ray), func(a Array) bool { return largest(a) <= noise*largest(r.Ray...) }))
	section("Variables"+mark, r.Variables)
	section("Outputs"+mark, r.Outputs)
	section("Duals"+mark, r.Duals)
	if shortened {
		b.WriteString("\nLong tables are shortened. --full prints them whole; --json and --out DIR give every digit.\n")
	}
	return b.String()
}

func largest(arrays ...Array) float64 {
	size := 0.0
	for _, a := range arrays {
		for _, v := range a.Values {
			size = max(size, math.Abs(v))
		}
	}
	return size
}

// Summary returns the status, the objective and the effort, a line each.
func (r *Result) Summary(style Style) string {
	look, meaning := Yellow, stopped[r.Status]
	switch r.Status {
	case StatusOptimal:
		look = Green
	case StatusInfeasible, StatusUnbounded, StatusError:
		look = Red
	}
	text := "status      " + style.Paint(look, r.Status) + meaning + "\n"
	finite := !math.IsNaN(r.Objective) && !math.IsInf(r.Objective, 0)
	if finite {
		text += "objective   " + Rounded(r.Objective, 9) + "\n"
	}
	if s := r.Stats; finite && r.Status != StatusOptimal {
		text += fmt.Sprintf("residuals   primal %.2g, dual %.2g, gap %.2g\n", s.PrimalResidual, s.DualResidual, s.Gap)
	}
	if r.Stats.Solve > 0 {
		text += fmt.Sprintf("iterations  %d in %s\n", r.Stats.Iterations, Duration(r.Stats.Solve))
	}
	return text
}

var stopped = map[string]string{
	"inaccurate":      ": progress ended near an optimum, but short of the tolerance",
	"iteration_limit": ": stopped before an optimum; --max-iter allows more steps",
	"time_limit":      ": stopped before an optimum; --time-limit allows more time",
	"interrupted":     ": stopped before an optimum",
	"numerical_error": ": progress ended far from an answer; --verbose shows the steps",
}

// Duration writes a time span with three digits.
func Duration(d time.Duration) string {
	if d < time.Second {
		return Rounded(d.Seconds()*1000, 3) + " ms"
	}
	return Rounded(d.Seconds(), 3) + " s"
}

// Text lists the members, with runs of indexes shortened.
func (c *Conflict) Text(style Style) string {
	if len(c.Members) == 0 {
		return "\nNo point meets all the constraints.\n"
	}
	g := Grid{Indent: "  "}
	for rest := c.Members; len(rest) > 0; {
		first := rest[0]
		n := slices.IndexFunc(rest, func(m Member) bool { return m.Name != first.Name || m.File != first.File || m.Line != first.Line })
		if n < 0 {
			n = len(rest)
		}
		g.Rows = append(g.Rows, []string{first.title() + indexRuns(rest[:n], style), Message{File: first.File, Line: first.Line}.Place()})
		rest = rest[n:]
	}
	if n := len(g.Rows); n > mostRows && !style.Full {
		g.Rows = append(g.Rows[:mostRows-1], []string{"… " + Count(n-mostRows+1, "more constraint") + "; --full lists them"})
	}
	title := "These constraints cannot hold together"
	if len(c.Members) == 1 {
		title = "This constraint cannot hold"
	}
	text := "\n" + style.Paint(Bold, title) + "\n" + g.Text(style)
	if !c.Minimal {
		text += "The search for a smaller set ended early, so some of them may be spare.\n"
	}
	if c.Give != nil {
		text += fmt.Sprintf("The conflict ends if %s gives way by %s.\n",
			Plain(c.Give.title()+indexRuns([]Member{c.Give.Member}, style)), Rounded(c.Give.Amount, digits))
	}
	return text
}

func (m Member) title() string {
	if m.Name == "" {
		return "the constraint on line " + strconv.Itoa(m.Line)
	}
	return m.Name
}

// indexRuns writes "[0..29]" or "[2, 0..3] [4, 1]" for the entries of one constraint.
func indexRuns(members []Member, style Style) string {
	const mostRuns = 8
	var runs []string
	for i := 0; i < len(members); {
		first := members[i].Index
		axis, n := runFrom(members[i:])
		parts := make([]string, len(first))
		for k, v := range first {
			parts[k] = strconv.Itoa(v)
		}
		if n > 1 {
			parts[axis] += ".." + strconv.Itoa(first[axis]+n-1)
		}
		if i += n; len(first) > 0 {
			runs = append(runs, "["+strings.Join(parts, ", ")+"]")
		}
		if len(runs) == mostRuns && i < len(members) && !style.Full {
			return strings.Join(runs, " ") + " and " + Count(len(members)-i, "more entry")
		}
	}
	return strings.Join(runs, " ")
}

// runFrom finds how many of the first members count up along one axis.
func runFrom(members []Member) (axis, n int) {
	for axis = range members[0].Index {
		next := slices.Clone(members[0].Index)
		for n = 0; n < len(members) && slices.Equal(members[n].Index, next); n++ {
			next[axis]++
		}
		if n > 1 {
			return axis, n
		}
	}
	return 0, 1
}
