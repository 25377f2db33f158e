package mertonview

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// WritePaths writes a row for each period of each path, and one for its end.
func (s *Simulation) WritePaths(to io.Writer) error {
	header := []string{"path", "period", "age", "wealth", "consumption", "basis", "gave_way", "broken", "baseline_wealth", "baseline_consumption"}
	if s.Paths[0].Value.Holdings != nil {
		for _, asset := range s.Assets {
			header = append(header, report.CSVText("x_"+asset))
		}
	}
	for _, a := range s.Accounts {
		header = append(header, report.CSVText("balance_"+a.Name))
	}
	w := csv.NewWriter(to) // it keeps the first error for Error
	_ = w.Write(header)
	for _, path := range s.Paths {
		for k := range s.Age {
			record := append([]string{strconv.Itoa(path.Index), strconv.Itoa(k)}, s.cells(&path.Value, k)...)
			_ = w.Write(append(record, make([]string, len(header)-len(record))...))
		}
	}
	w.Flush()
	return w.Error()
}

func (s *Simulation) cells(r *Record, k int) []string {
	var consumption, basis, baseline string
	var amounts []string
	if k < len(r.Basis) {
		consumption, basis, baseline = report.CSVNumber(r.Policy.Consumption[k]), r.Basis[k].String(), report.CSVNumber(r.Baseline.Consumption[k])
	}
	if k < len(r.Holdings) {
		amounts = seq.Map(r.Holdings[k], report.CSVNumber)
	}
	if k < len(r.Basis) {
		for _, balance := range r.Balances {
			amounts = append(amounts, report.CSVNumber(balance[k]))
		}
	}
	return append([]string{
		report.CSVNumber(s.Age[k]), report.CSVNumber(r.Policy.Wealth[k]), consumption, basis,
		s.rulesIn(r.GaveWay, k), s.rulesIn(r.Broken, k), report.CSVNumber(r.Baseline.Wealth[k]), baseline,
	}, amounts...)
}

func (s *Simulation) rulesIn(periods map[string][]int, k int) string {
	var names []string
	for _, rule := range s.Rules {
		if _, found := slices.BinarySearch(periods[rule], k); found {
			names = append(names, rule)
		}
	}
	return report.CSVText(strings.Join(names, " "))
}

// WritePercentiles writes a row per period and one for the end.
func (s *Summary) WritePercentiles(to io.Writer) error {
	columns := []series{{"age", s.Age}}
	for i, of := range []*spread{s.Consumption, s.Wealth, s.Baseline.Consumption, s.Baseline.Wealth} {
		for _, column := range of.columns() {
			column.name = []string{"consumption_", "wealth_", "baseline_consumption_", "baseline_wealth_"}[i] + column.name
			columns = append(columns, column)
		}
	}
	for _, a := range s.Accounts {
		for _, column := range a.Balance.columns() {
			columns = append(columns, series{"balance_" + a.Name + "_" + column.name, column.values})
		}
	}
	return writeColumns(to, columns)
}
