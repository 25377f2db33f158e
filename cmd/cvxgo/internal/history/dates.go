package history

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/internal/dates"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// dates returns nil unless the labels of the rows are dates.
func (s *sheet) dates() (*dates.Series, error) {
	series, err := dates.Parse(seq.Map(s.rows, func(r row) string { return r.label }))
	return series, s.atRow(err)
}

// atRow gives an error of the dates its place.
func (s *sheet) atRow(err error) error {
	if fault, ok := errors.AsType[*dates.Error](err); ok {
		return s.blame(s.rows[fault.Row].first, fault.Message)
	}
	return err
}

// order puts the rows oldest first if their labels are dates. If the rows per year are
// given, the labels may also be years that repeat, as long as they rise.
func (s *sheet) order(perYear float64) error {
	series, err := s.dates()
	if series == nil {
		if err == nil && s.rows[0].label != "" {
			s.note("the labels of the rows, such as %.40q, are not dates, so the rows are taken in their order", s.rows[0].label)
		}
		return err
	}
	order, err := series.Order()
	switch {
	case err != nil && perYear > 1 && slices.IsSortedFunc(s.rows, func(a, b row) int { return cmp.Compare(a.label, b.label) }) && len(s.rows[0].label) == len("2024"):
		return nil
	case err != nil:
		return s.atRow(err)
	case series.NewestFirst():
		s.note("the dates run backwards, so the rows are taken from the bottom up")
	case !slices.IsSorted(order):
		s.note("the dates are out of order, so the rows are sorted by them")
	}
	if series.Note != "" {
		s.note("%s", series.Note)
	}
	s.rows = seq.Map(order, func(i int) row { return s.rows[i] })
	return nil
}

// perYear returns the number of rows in a year, or 0 if there are no dates.
func (s *sheet) perYear() (float64, error) {
	series, err := s.dates()
	if series == nil {
		return 0, err
	}
	if i := series.Hole(); i > 0 {
		s.note("rows seem to be missing between %.40q and %.40q", s.rows[i-1].label, s.rows[i].label)
	}
	rate, err := series.PerYear()
	return rate, s.atRow(err)
}

// Rows may miss the length of a period by this share, as trading days do.
const periodSlack = 0.05

func (s *sheet) rowsPerPeriod(period, given, dated float64) (int, error) {
	perYear := cmp.Or(given, dated)
	if perYear == 0 {
		if math.Abs(period-1) > periodSlack {
			s.note("each row is taken as one period of %.4g years; --rows-per-year says otherwise", period)
		}
		return 1, nil
	}
	rows := math.Round(perYear * period)
	if rows < 1 || math.Abs(rows/(perYear*period)-1) > periodSlack {
		return 0, fmt.Errorf("there are %.4g rows a year, which do not add up to the model's periods of %.4g years: change K, or give --rows-per-year", perYear, period)
	}
	if rows > 1 && rows > float64(len(s.rows)) {
		return 0, fmt.Errorf("one period takes %.0f rows, but there are only %d", rows, len(s.rows))
	}
	if rows > 1 && given == 0 {
		s.note("by their dates, %.0f rows are compounded into each period", rows)
	}
	return int(rows), nil
}
