package mertonview

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// A list of up to this many entries is shown whole.
const mostEntries = 8

// Assumptions are the files of a model and the values that it uses.
type Assumptions struct {
	Files  []string   `json:"files"`
	Params [][]string `json:"params"`
}

// AssumptionsOf lists them. Files go by their base names, so that a report can be passed on.
func AssumptionsOf(m *model.Model, instance *model.Instance) Assumptions {
	var a Assumptions
	for _, f := range m.Files() {
		if !f.Builtin {
			f.Path = filepath.Base(f.Path)
		}
		a.Files = append(a.Files, f.Path)
	}
	used := append(instance.Used(), "age")
	for _, d := range m.Definitions() {
		if d.Kind != "param" && d.Kind != "set" || !slices.Contains(used, d.Name) {
			continue
		}
		if value, err := instance.Eval(d.Name); err == nil {
			a.Params = append(a.Params, []string{d.Name, describe(value), strings.Join(strings.Fields(d.Doc), " ")})
		}
	}
	return a
}

// Add puts the assumptions at the end of the document's page.
func (d *Document) Add(a Assumptions) {
	d.Sections = append(d.Sections, section{
		Title: "Assumptions", Lead: "The model is " + strings.Join(a.Files, ", ") + ".", PageOnly: true, Tall: true,
		Table: &table{Header: []string{"name", "value", "meaning"}, Numeric: make([]bool, 3), Rows: a.Params},
	})
}

func describe(v model.Value) string {
	entries := v.Strings
	if entries == nil && len(v.Shape) < 2 {
		entries = seq.Map(v.Numbers, number)
	}
	switch {
	case len(v.Shape) >= 2 && len(v.Numbers) <= 2*mostEntries:
		var rows []string
		for _, row := range v.Rows() {
			rows = append(rows, "["+strings.ReplaceAll(describe(model.Value{Shape: row.Shape, Numbers: row.Numbers}), ";", ",")+"]")
		}
		return strings.Join(rows, " ")
	case len(v.Shape) >= 2:
		return strings.ReplaceAll(strings.Trim(fmt.Sprint(v.Shape), "[]"), " ", " × ") + " numbers"
	case len(entries) > mostEntries && len(slices.Compact(slices.Clone(entries))) == 1:
		return entries[0] + " throughout"
	case len(entries) > mostEntries:
		return fmt.Sprintf("%s; … %s (%d in all)", strings.Join(entries[:3], "; "), entries[len(entries)-1], len(entries))
	case v.Strings == nil && len(v.Labels) == 1 && v.Labels[0] != nil:
		for i, label := range v.Labels[0] {
			entries[i] = label + " " + entries[i]
		}
	}
	return strings.Join(entries, "; ")
}

func number(v float64) string {
	if math.Abs(v) >= 1000 {
		return report.Rounded(v, 4)
	}
	return strconv.FormatFloat(v, 'g', 4, 64)
}
