package mertonview

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/models/merton"
)

const mostChoiceRows = 24

// choices lists the integer and boolean variables.
func (v planView) choices() section {
	s, shown := section{Title: "Choices", Table: &table{Header: []string{"variable", "value"}, Numeric: []bool{false, false}}}, v.Choices
	if len(shown) > mostChoiceRows && !v.full {
		shown = slices.DeleteFunc(slices.Clone(shown), func(c merton.Choice) bool { return num.MaxAbs(c.Values) == 0 })
		shown = shown[:min(len(shown), mostChoiceRows)]
		s.Notes = []string{fmt.Sprintf("These are the first that are not zero, of %d; --full lists all.", len(v.Choices))}
	}
	for _, c := range shown {
		s.Table.Rows = append(s.Table.Rows, []string{c.Name, v.choiceText(c)})
		name, _, _ := strings.Cut(c.Name, "[")
		if note := name + ": " + c.Label + "."; c.Label != "" && !slices.Contains(s.Notes, note) {
			s.Notes = append(s.Notes, note)
		}
	}
	return s
}

// choiceText is as in "yes", "yes at 45–50" or "3 at 45–50; 2 at 51".
func (v planView) choiceText(c merton.Choice) string {
	word := func(value float64) string {
		if c.Boolean {
			return map[bool]string{false: "no", true: "yes"}[value != 0]
		}
		return report.Rounded(value, 1)
	}
	if !c.ByPeriod || num.MaxAbs(c.Values) == 0 {
		return word(c.Values[0])
	}
	var order []float64
	periods := map[float64][]int{}
	for k, value := range c.Values {
		if value != 0 && periods[value] == nil {
			order = append(order, value)
		}
		periods[value] = append(periods[value], k)
	}
	var parts []string
	for i, value := range order {
		if i == mostRuns && !v.full {
			parts = append(parts, "…")
			break
		}
		parts = append(parts, word(value)+" at "+ageRuns(periods[value], v.Age))
	}
	return strings.Join(parts, "; ")
}
