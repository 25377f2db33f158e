// Package history reads a table of past returns, as people keep them, into gross
// returns that fit a model's assets and periods.
package history

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/dsl/data"
	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/internal/label"
)

// Market is what the history has to fit.
type Market struct {
	Assets []string
	// Period is in years.
	Period float64
	// Cash, unless "", is an asset that needs no column, since it can earn the yearly CashReturn.
	Cash       string
	CashReturn float64
}

// Options say what the table alone may not.
type Options struct {
	// Kind is "net", "gross", "percent" or "prices", or "" for net or gross, whichever it plainly is.
	Kind string
	// RowsPerYear is 0 to go by the dates, or to take a row per period if there are none.
	RowsPerYear float64
	// Part is a sheet, range or table of the file, or "".
	Part string
}

// History is gross returns, oldest first, with a column per asset.
type History struct {
	Rows [][]float64
	// PerPeriod rows make one period.
	PerPeriod int
	// Notes say how the table was understood.
	Notes []string
}

// sheet is the columns that were picked, on their way to becoming a History.
type sheet struct {
	rows  []row
	notes []string
	// assets has the asset of each column.
	assets []int
	// blame returns an error at an entry of the source.
	blame func(entry int, text string) error
}

type row struct {
	// first is the place of values[0] in the source.
	first  int
	label  string
	values []float64
}

func (s *sheet) note(format string, args ...any) {
	s.notes = append(s.notes, fmt.Sprintf(format, args...))
}

// Read takes a CSV, TSV or xlsx file. The name is for messages.
func Read(name string, content []byte, maxBytes int64, market Market, options Options) (*History, error) {
	table, err := data.ReadPart(name, content, maxBytes, options.Part, market.Assets...)
	if err != nil {
		return nil, err
	}
	s := &sheet{}
	for _, note := range table.Notes() {
		s.note("%s", note.Message)
	}
	// Of the fields that yfinance gives for each ticker, the closing price is the one that is meant.
	table = cmp.Or(table.Group("Adj Close"), table.Group("Close"), table)
	array, err := s.pick(cmp.Or(table.LabelledByDate(), table), market)
	if err != nil {
		return nil, err
	}
	s.blame = func(entry int, text string) error { return array.Errorf(entry, "%s", text) }
	s.fill(array.Values, array.Shape[1], array.Labels[0])
	return s.history(market, options)
}

// FromValue takes a matrix that a model has worked out.
func FromValue(v model.Value, market Market, options Options) (*History, error) {
	if len(v.Shape) != 2 || v.Strings != nil {
		return nil, errors.New("the returns must be a matrix with a column per asset")
	}
	s, width := &sheet{}, v.Shape[1]
	s.blame = func(entry int, text string) error {
		return fmt.Errorf("entry [%d, %d]: %s", entry/width, entry%width, text)
	}
	labels := append(slices.Clone(v.Labels), nil, nil)
	assets := label.Axis{Names: market.Assets}
	for _, name := range labels[1] {
		if i, found := assets.FindInAnyCase(name); found && i != label.Repeated && !slices.Contains(s.assets, i) {
			s.assets = append(s.assets, i)
		}
	}
	isComplete := len(s.assets) == len(market.Assets) ||
		len(s.assets) == len(market.Assets)-1 && market.Cash != "" && !slices.Contains(s.assets, slices.Index(market.Assets, market.Cash))
	if len(s.assets) != width || !isComplete {
		if err := s.byPosition(width, market); err != nil {
			return nil, err
		}
	}
	s.fill(v.Numbers, width, labels[0])
	return s.history(market, options)
}

// pick goes by the header if that names any asset, and else by position.
func (s *sheet) pick(table *data.Table, market Market) (*data.Array, error) {
	var columns []int
	var missing error
	for i, asset := range market.Assets {
		j, err := table.Find(asset)
		switch {
		case err != nil:
			return nil, err
		case j >= 0:
			columns, s.assets = append(columns, j), append(s.assets, i)
		case asset != market.Cash && missing == nil:
			_, missing = table.Lookup(asset)
		}
	}
	// Assets that came from unlabelled data have numbers for names, which no header has.
	if columns != nil || table.Header() != nil && market.Assets[0] != "0" {
		if missing != nil || columns == nil {
			_, noCash := table.Lookup(market.Assets[0])
			return nil, cmp.Or(missing, noCash)
		}
		return table.Columns(columns)
	}
	array, err := table.Matrix()
	if err != nil {
		return nil, err
	}
	return array, s.byPosition(array.Shape[1], market)
}

func (s *sheet) byPosition(width int, market Market) error {
	s.assets = nil
	for i, asset := range market.Assets {
		if asset != market.Cash || width == len(market.Assets) {
			s.assets = append(s.assets, i)
		}
	}
	if width != len(s.assets) || width == 0 {
		return fmt.Errorf("there are %s of numbers for %s (%s): give each asset a column with its name at the top",
			report.Count(width, "column"), report.Count(len(market.Assets), "asset"), strings.Join(market.Assets[:min(len(market.Assets), 5)], ", "))
	}
	return nil
}

func (s *sheet) fill(values []float64, width int, labels []string) {
	for first := 0; first < len(values); first += width {
		r := row{first: first, values: slices.Clone(values[first : first+width])}
		if labels != nil {
			r.label = labels[first/width]
		}
		s.rows = append(s.rows, r)
	}
}

func (s *sheet) history(market Market, options Options) (*History, error) {
	if len(s.rows) == 0 {
		return nil, errors.New("there are no rows")
	}
	if err := s.order(options.RowsPerYear); err != nil {
		return nil, err
	}
	if options.Kind == "prices" {
		s.dropHolidays()
	}
	var dated float64
	var err error
	if options.RowsPerYear == 0 {
		dated, err = s.perYear()
	}
	if err = cmp.Or(err, s.trim()); err != nil {
		return nil, err
	}
	if err := s.toGross(options.Kind); err != nil {
		return nil, err
	}
	perPeriod, err := s.rowsPerPeriod(market.Period, options.RowsPerYear, dated)
	if err != nil {
		return nil, err
	}
	if len(s.assets) < len(market.Assets) {
		s.note("there is no column for %s, so it earns the model's %.4g%% a year", market.Cash, 100*market.CashReturn)
	}
	h, cash := &History{PerPeriod: perPeriod, Notes: s.notes}, math.Pow(1+market.Period*market.CashReturn, 1/float64(perPeriod))
	for _, r := range s.rows {
		gross := slices.Repeat([]float64{cash}, len(market.Assets))
		for j, asset := range s.assets {
			gross[asset] = r.values[j]
		}
		h.Rows = append(h.Rows, gross)
	}
	return h, nil
}

// dropHolidays leaves out the days that are listed with no price at all. The next return then spans them.
func (s *sheet) dropHolidays() {
	const trading = 200
	series, _ := s.dates()
	if series == nil {
		return
	}
	if rate, _ := series.PerYear(); rate < trading {
		return
	}
	before := len(s.rows)
	s.rows = slices.DeleteFunc(s.rows, func(r row) bool {
		return !slices.ContainsFunc(r.values, func(x float64) bool { return !math.IsNaN(x) })
	})
	if left := before - len(s.rows); left > 0 {
		s.note("left out %s with no price at all", report.Count(left, "day"))
	}
}

// trim leaves out incomplete rows at either end, as before a stock was listed. One in between is an error.
func (s *sheet) trim() error {
	gap := func(r row) int { return slices.IndexFunc(r.values, math.IsNaN) }
	first, end := slices.IndexFunc(s.rows, func(r row) bool { return gap(r) < 0 }), len(s.rows)
	if first < 0 {
		return errors.New("no row has a number for every asset")
	}
	for gap(s.rows[end-1]) >= 0 {
		end--
	}
	if left := len(s.rows) - (end - first); left > 0 {
		s.note("left out %s at the ends, where some asset has no number", report.Count(left, "row"))
	}
	s.rows = s.rows[first:end]
	return s.refuse(math.IsNaN, "this is empty, but every row needs a number for every asset")
}

// refuse returns an error at the first entry that is bad.
func (s *sheet) refuse(bad func(float64) bool, why string) error {
	for _, r := range s.rows {
		if j := slices.IndexFunc(r.values, bad); j >= 0 {
			return s.blame(r.first+j, why)
		}
	}
	return nil
}
