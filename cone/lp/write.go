package lp

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/cone/internal/linear"
	"github.com/cvxgo/cvxgo/cone/mps"
)

// format keeps to what CPLEX, Gurobi, HiGHS and GLPK all read.
var format = linear.Format{
	Name: "LP", Punctuation: "!#$%&(),.?@{}~",
	JoinsLimits: func(lower, upper float64) bool { return lower == upper },
	IsReserved:  isReserved,
}

func isReserved(name string) bool {
	word := strings.ToLower(name)
	_, isSense := senses[word]
	isHeading := slices.ContainsFunc(headings, func(group []heading) bool {
		return slices.ContainsFunc(group, func(h heading) bool { return h.words[0] == word })
	})
	// CPLEX takes e1 or eel for an exponent, and HiGHS takes inflow or nano for a number.
	isNumeric := isDigit(word, 0) || word == "e" || word[0] == 'e' && (isDigit(word, 1) || word[1] == 'e') ||
		strings.HasPrefix(word, "inf") || strings.HasPrefix(word, "nan")
	return isSense || isHeading || isNumeric || word == "free" || strings.IndexByte(".,()", word[0]) >= 0
}

// Write writes a problem as [mps.Write] does. A row with two limits becomes two rows,
// whose names end in _lo and _hi.
func Write(to io.Writer, p *Problem) error {
	m, err := linear.Restate((*linear.Problem[mps.Origin])(p), &format)
	if err != nil {
		return err
	}
	w := writer{Writer: bufio.NewWriter(to), model: m}
	if m.Name != "" {
		fmt.Fprintf(w, "\\ %s\n", m.Name)
	}
	w.objective()
	w.constraints()
	w.bounds()
	w.list("Generals", func(c *linear.Column) bool { return c.Integer && !isBinary(c) })
	w.list("Binaries", isBinary)
	fmt.Fprint(w, "End\n")
	return w.Flush()
}

// A writer keeps its first error for Flush.
type writer struct {
	*bufio.Writer
	model *linear.Model
	width int
}

// add continues a statement, on a new line if this one is full.
func (w *writer) add(text string) {
	const fullWidth = 100
	if w.width > 0 && w.width+len(text) >= fullWidth {
		w.width, _ = fmt.Fprint(w, "\n  ")
	}
	n, _ := fmt.Fprint(w, " ", text)
	w.width += n
}

func (w *writer) endLine() {
	fmt.Fprintln(w)
	w.width = 0
}

func (w *writer) term(value float64, variables string) {
	text := "+ "
	if value < 0 {
		text = "- "
	}
	if math.Abs(value) != 1 {
		text += linear.Number(math.Abs(value)) + " "
	}
	w.add(text + variables)
}

func (w *writer) objective() {
	m, sense := w.model, "Minimize"
	if m.Maximize {
		sense = "Maximize"
	}
	fmt.Fprintln(w, sense)
	w.add(m.Objective + ":")
	// Naming every variable here keeps their order for the reader.
	for _, c := range m.Columns {
		w.term(c.Cost, c.Name)
	}
	if len(m.Q.List) > 0 {
		w.add("+ [")
		for _, e := range m.Q.List {
			if first := m.Columns[e.Row].Name; e.Row == e.Col {
				w.term(e.Value, first+" ^ 2")
			} else {
				w.term(2*e.Value, first+" * "+m.Columns[e.Col].Name)
			}
		}
		w.add("] / 2")
	}
	w.endLine()
}

func (w *writer) constraints() {
	m, entries := w.model, w.model.A.List
	fmt.Fprint(w, "Subject To\n")
	for i, r := range m.Rows {
		w.add(r.Name + ":")
		if len(entries) == 0 || entries[0].Row != i {
			w.term(0, m.Columns[0].Name)
		}
		for ; len(entries) > 0 && entries[0].Row == i; entries = entries[1:] {
			w.term(entries[0].Value, m.Columns[entries[0].Col].Name)
		}
		w.add(oneLimit(r))
		w.endLine()
	}
	if len(m.Rows) == 0 { // GLPK needs a row
		fmt.Fprintf(w, " 0 %s >= 0\n", m.Columns[0].Name)
	}
}

func oneLimit(v linear.Interval) string {
	switch {
	case v.Lower == v.Upper:
		return "= " + linear.Number(v.Upper)
	case math.IsInf(v.Upper, 1):
		return ">= " + linear.Number(v.Lower)
	}
	return "<= " + linear.Number(v.Upper)
}

func (w *writer) bounds() {
	fmt.Fprint(w, "Bounds\n")
	for _, c := range w.model.Columns {
		switch hasLower, hasUpper := !math.IsInf(c.Lower, -1), !math.IsInf(c.Upper, 1); {
		case isBinary(&c):
		case !hasLower && !hasUpper:
			fmt.Fprintf(w, " %s free\n", c.Name)
		case !hasLower:
			fmt.Fprintf(w, " -inf <= %s <= %s\n", c.Name, linear.Number(c.Upper))
		case hasUpper && c.Lower != c.Upper:
			fmt.Fprintf(w, " %s <= %s <= %s\n", linear.Number(c.Lower), c.Name, linear.Number(c.Upper))
		case hasUpper || c.Lower != 0:
			fmt.Fprintf(w, " %s %s\n", c.Name, oneLimit(c.Interval))
		}
	}
}

func isBinary(c *linear.Column) bool { return c.Integer && c.Lower == 0 && c.Upper == 1 }

// list writes a section that names columns, if it has any.
func (w *writer) list(section string, belongs func(*linear.Column) bool) {
	for _, c := range w.model.Columns {
		if !belongs(&c) {
			continue
		}
		if w.width == 0 {
			fmt.Fprintln(w, section)
		}
		w.add(c.Name)
	}
	if w.width > 0 {
		w.endLine()
	}
}
