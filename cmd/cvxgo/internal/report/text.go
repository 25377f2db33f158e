package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/internal/num"
)

// Text returns the result as tables for a person.
func (r *Result) Text(style Style) string {
	r = r.withZeros()
	var b strings.Builder
	b.WriteString(r.Summary(style))
	shortened := false
	section := func(title string, arrays []model.Named) {
		if len(arrays) > 0 {
			text, short := Arrays(arrays, style)
			b.WriteString("\n" + style.Paint(Bold, title) + "\n" + text)
			shortened = shortened || short
		}
	}
	mark, dualMark := "", ""
	switch isOptimal := r.Status == StatusOptimal; {
	case r.Stats.Integers > 0:
		if dualMark = " (with the integers fixed)"; !isOptimal {
			mark = " (best point so far)"
		}
	case !isOptimal:
		mark = " (best point so far, not an optimum)"
		dualMark = mark
	}
	if r.Conflict != nil {
		b.WriteString(r.Conflict.Text(style))
	}
	section("These variables can run off in this direction, while the objective improves without end",
		slices.DeleteFunc(slices.Clone(r.Ray), func(a model.Named) bool { return largest(a) <= small*largest(r.Ray...) }))
	section("Variables"+mark, r.Variables)
	section("Outputs"+mark, r.Outputs)
	section("Duals"+dualMark, r.Duals)
	if shortened {
		b.WriteString("\nLong tables are shortened. --full prints them whole; --json and --out DIR give every digit.\n")
	}
	return b.String()
}

func largest(arrays ...model.Named) float64 {
	size := 0.0
	for _, a := range arrays {
		size = max(size, num.MaxAbs(a.Numbers))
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
	if r.Stats.Integers > 0 {
		meaning = cmp.Or(searchStopped[r.Status], meaning)
	}
	text := "status      " + style.Paint(look, r.Status) + meaning + "\n"
	if num.IsFinite(r.Objective) {
		text += "objective   " + Rounded(r.Objective, 9) + "\n"
	}
	if r.Stats.Integers > 0 {
		text += r.searchEffort()
	} else {
		text += r.effort()
	}
	if s := r.Stats; s.ConflictTime > max(s.SolveTime, time.Second) {
		text += fmt.Sprintf("conflict    %s in %s; --conflict-budget bounds them\n", Count(r.conflictSolves(), "more solve"), Duration(s.ConflictTime))
	}
	return text
}

func (r *Result) effort() (text string) {
	s := r.Stats
	if num.IsFinite(r.Objective) && r.Status != StatusOptimal && !math.IsNaN(s.Gap) {
		text += fmt.Sprintf("residuals   primal %.2g, dual %.2g, gap %.2g\n", s.PrimalResidual, s.DualResidual, s.Gap)
	}
	if s.SolveTime > 0 {
		text += fmt.Sprintf("iterations  %d in %s\n", s.Iterations, Duration(s.SolveTime))
	}
	return text
}

func (r *Result) searchEffort() (text string) {
	s := r.Stats
	if math.IsNaN(r.Objective) && r.Status != StatusUnbounded {
		text += "objective   no point was found\n"
	}
	if num.IsFinite(s.Bound) {
		text += "bound       " + Rounded(s.Bound, 9)
		if num.IsFinite(s.Gap) {
			text += " (gap " + Rounded(100*s.Gap, 3) + "%)"
		}
		text += "\n"
	}
	if s.SolveTime > 0 {
		text += fmt.Sprintf("nodes       %s in %s\n", Rounded(float64(s.Nodes), 1), Duration(s.SolveTime))
	}
	return text
}

var searchStopped = map[string]string{
	"inaccurate":      ": this point could not be proved optimal",
	"iteration_limit": ": stopped before a proof; --max-nodes or --max-iter allows more, and --gap asks for less",
	"time_limit":      ": stopped before a proof; --time-limit allows more time, and --gap asks for less",
	"interrupted":     ": stopped before a proof",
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
