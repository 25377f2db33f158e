package report

import (
	"encoding/csv"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/safefile"
	"github.com/cvxgo/cvxgo/dsl/model"
)

// CSVText keeps a spreadsheet from running a user's text as a formula.
func CSVText(text string) string {
	text = Plain(text)
	trimmed := strings.TrimSpace(text)
	if _, err := strconv.ParseFloat(trimmed, 64); err != nil && strings.IndexAny(trimmed, "=+-@") == 0 {
		return "'" + text
	}
	return text
}

// CSVNumber writes v at full precision, and NaN as an empty cell.
func CSVNumber(v float64) string {
	switch {
	case math.IsNaN(v):
		return ""
	case math.IsInf(v, 0):
		return Rounded(v, 1)
	}
	return string(AppendNumber(nil, v))
}

// writeCSV writes the array so that it reads back with the same shape and labels.
// An axis without labels gets no column or row of indexes. An array of three axes
// has a row for each entry of the first two, which are always named.
func writeCSV(a *model.Named, to io.Writer) error {
	leading, cols := a.Shape, 1
	header := []string{CSVText(a.Name)}
	if last := len(a.Shape) - 1; last > 0 {
		leading, cols, header = a.Shape[:last], a.Shape[last], nil
		for _, label := range axisLabels(a, last) {
			header = append(header, CSVText(label))
		}
	}
	if len(leading) == 1 && axisLabels(a, 0) == nil {
		leading = nil
	}
	w := csv.NewWriter(to) // it keeps the first error for Error
	if header != nil {
		_ = w.Write(append(make([]string, len(leading)), header...))
	}
	record := make([]string, len(leading)+cols)
	for entry := range max(len(a.Numbers), len(a.Strings)) {
		if a.Strings != nil {
			record[len(leading)+entry%cols] = CSVText(a.Strings[entry])
		} else if record[len(leading)+entry%cols] = CSVNumber(a.Numbers[entry]); len(record) == 1 && record[0] == "" {
			record[0] = "NaN" // an empty line would be no row at all
		}
		if entry%cols < cols-1 {
			continue
		}
		row := entry / cols
		for axis, size := range slices.Backward(leading) {
			record[axis], row = CSVText(labelAt(axisLabels(a, axis), row%size)), row/size
		}
		_ = w.Write(record)
	}
	w.Flush()
	return w.Error()
}

// WriteDir writes a CSV file for each variable, output, dual and part of a ray, and
// summary.csv with the status and the objective.
func (r *Result) WriteDir(dir string) error {
	if err := safefile.MakeDir(dir); err != nil {
		return err
	}
	names := safefile.Names{}
	summary := names.Pick("summary")
	for _, group := range []struct {
		prefix string
		arrays []model.Named
	}{{"", r.Variables}, {"", r.Outputs}, {"dual_", r.Duals}, {"ray_", r.Ray}} {
		for _, a := range unpacked(group.arrays) {
			if err := safefile.Write(filepath.Join(dir, names.Pick(group.prefix+a.Name)+".csv"), func(w io.Writer) error { return writeCSV(&a, w) }); err != nil {
				return err
			}
		}
	}
	return safefile.WriteBytes(filepath.Join(dir, summary+".csv"), []byte("status,objective\n"+r.Status+","+CSVNumber(r.Objective)+"\n"))
}
