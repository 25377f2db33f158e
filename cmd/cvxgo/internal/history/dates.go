package history

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"
)

// dateLayouts are tried in turn on all the labels. Where both day-first and
// month-first fit, only one of them puts the rows in order.
var dateLayouts = []string{
	"2006-1-2", "2006/1/2", "2006-1", "2006/1", time.DateTime, time.RFC3339,
	"1/2/2006", "2/1/2006", "2.1.2006", "Jan 2006", "January 2006", "Jan 2, 2006", "2 Jan 2006", "2-Jan-2006",
}

const daysPerYear = 365.25

// order puts the rows oldest first if their labels are dates, and returns the
// number of rows in a year, or 0 if there are no dates.
func (s *sheet) order() (perYear float64, err error) {
	var disorder error
	for _, layout := range dateLayouts {
		days := s.days(layout)
		if len(days) < 2 {
			continue
		}
		direction := cmp.Compare(days[len(days)-1], days[0])
		if at := firstOutOfOrder(days, direction); at > 0 {
			disorder = cmp.Or(disorder, s.blame(s.rows[at].first, "this row's date is out of order or repeated"))
			continue
		}
		if direction < 0 {
			slices.Reverse(s.rows)
			s.note("the dates run backwards, so the rows are taken from the bottom up")
		}
		return float64(len(days)-1) * daysPerYear / math.Abs(days[len(days)-1]-days[0]), nil
	}
	return 0, disorder
}

// days returns nil unless every label is a date in this layout.
func (s *sheet) days(layout string) (days []float64) {
	for _, r := range s.rows {
		date, err := time.Parse(layout, r.label)
		if err != nil {
			return nil
		}
		days = append(days, float64(date.Unix())/(24*60*60))
	}
	return days
}

func firstOutOfOrder(days []float64, direction int) int {
	for i := 1; i < len(days); i++ {
		if direction == 0 || cmp.Compare(days[i], days[i-1]) != direction {
			return i
		}
	}
	return 0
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
