// Package dates reads a column of dates in the spellings that tables have. The
// column as a whole settles whether the day or the month comes first.
package dates

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"
)

const daysPerYear = 365.25

// Error is a fault at one of the labels.
type Error struct {
	Row     int
	Message string
}

func (e *Error) Error() string { return e.Message }

// Series is a column of dates.
type Series struct {
	// Note, unless "", tells of a guess.
	Note   string
	labels []string
	reading
	// rival is another reading that fits as well, or nil.
	rival *reading
}

// A reading is the labels under one convention.
type reading struct {
	// days count from 1970.
	days        []float64
	monthStarts bool
}

// Parse returns nil unless most labels are dates. It is then an error if some are not.
func Parse(labels []string) (*Series, error) {
	if !Mostly(labels) {
		return nil, nil
	}
	spellings := make([]spelling, len(labels))
	for i, label := range labels {
		if s, ok := spell(label); ok {
			spellings[i] = s
		} else {
			return nil, &Error{i, fmt.Sprintf("%.40q is not a date, as the labels of the other rows are", label)}
		}
	}
	var best *Series
	furthest := 0
	for c := dayFirst; c <= yearFirst; c++ {
		r := read(spellings, c)
		switch furthest = max(furthest, len(r.days)); {
		case len(r.days) < len(labels):
		case best == nil || r.fitsBetter(&best.reading):
			best = &Series{labels: labels, reading: r}
		case c == monthFirst && spellings[0].mark != '.' && !best.fitsBetter(&r) && !slices.Equal(r.days, best.days):
			best.rival = &r
		}
	}
	if best == nil {
		return nil, &Error{furthest, fmt.Sprintf("%.40q is no date, or is not spelled like those above it", labels[furthest])}
	}
	best.preferMonthStarts()
	return best, nil
}

// Mostly reports whether more than half of a sample of the labels are dates.
func Mostly(labels []string) bool {
	const sample = 25
	balance := 0
	for i := 0; i < len(labels); i += 1 + len(labels)/sample {
		if balance--; Is(labels[i]) {
			balance += 2
		}
	}
	return balance > 0
}

// read stops at the first label that the convention makes no date of.
func read(spellings []spelling, c convention) reading {
	r := reading{monthStarts: true}
	year := 2000
	for i := range spellings {
		d, ok := spellings[i].date(c)
		if !ok {
			break
		}
		if d.short { // the century that is nearest to the row above
			d.year += 100 * int(math.Round(float64(year-d.year)/100))
		}
		year, r.monthStarts = d.year, r.monthStarts && d.day == 1
		r.days = append(r.days, float64(d.time(year).Unix())/secondsPerDay+spellings[i].clock)
	}
	return r
}

// fitsBetter prefers dates that are in order, and then those that are far more evenly spaced.
func (r *reading) fitsBetter(other *reading) bool {
	const farMore = 3
	if ordered := r.direction() != 0; ordered != (other.direction() != 0) {
		return ordered
	}
	return farMore*r.unevenness() < other.unevenness()
}

// direction is 1 if the dates rise, -1 if they fall, and else 0.
func (r *reading) direction() int {
	direction := cmp.Compare(r.days[len(r.days)-1], r.days[0])
	for i := 1; i < len(r.days); i++ {
		if cmp.Compare(r.days[i], r.days[i-1]) == -direction {
			return 0
		}
	}
	return direction
}

// gaps returns the steps between the distinct dates, shortest first.
func (r *reading) gaps() []float64 {
	days := slices.Compact(slices.Sorted(slices.Values(r.days)))
	for i := range len(days) - 1 {
		days[i] = days[i+1] - days[i]
	}
	days = days[:len(days)-1]
	slices.Sort(days)
	return days
}

// unevenness is the longest step over the median one.
func (r *reading) unevenness() float64 {
	gaps := r.gaps()
	if len(gaps) == 0 {
		return 1
	}
	return gaps[len(gaps)-1] / gaps[(len(gaps)-1)/2]
}

// preferMonthStarts takes 01/01, 01/02, 01/03 as three months, and not as three days.
func (s *Series) preferMonthStarts() {
	if s.rival == nil || s.monthStarts == s.rival.monthStarts {
		return
	}
	if s.rival.monthStarts {
		s.reading = *s.rival
	}
	last := len(s.labels) - 1
	s.rival, s.Note = nil, fmt.Sprintf("the dates do not show whether the day or the month comes first; %q is taken as %s", s.labels[last], s.written(last))
}

func (r *reading) written(i int) string {
	return time.Unix(int64(r.days[i]*secondsPerDay), 0).UTC().Format("2 January 2006")
}

func (s *Series) ambiguity() error {
	i := 0
	for s.days[i] == s.rival.days[i] {
		i++
	}
	return &Error{i, fmt.Sprintf("%q is ambiguous: it is %s or %s, and the other dates do not settle which; write them year first, as 2024-01-31",
		s.labels[i], s.written(i), s.rival.written(i))}
}

// NewestFirst reports whether the dates run backwards.
func (s *Series) NewestFirst() bool { return s.direction() < 0 }

// Order returns the rows oldest first. A date that is there twice is an error.
func (s *Series) Order() ([]int, error) {
	order := s.order()
	if s.rival != nil && !slices.Equal(order, s.rival.order()) {
		return nil, s.ambiguity()
	}
	for k := 1; k < len(order); k++ {
		if i := order[k]; s.days[i] == s.days[order[k-1]] {
			return nil, &Error{i, fmt.Sprintf("the date %q is repeated, so the rows cannot be put in order", s.labels[i])}
		}
	}
	return order, nil
}

func (r *reading) order() []int {
	order := make([]int, len(r.days))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(r.days[a], r.days[b]) })
	return order
}

// PerYear returns the number of rows in a year, or 0 if there is only one date.
func (s *Series) PerYear() (float64, error) {
	const alike = 0.01
	rate := s.perYear()
	if s.rival != nil && math.Abs(s.rival.perYear()-rate) > alike*rate {
		return 0, s.ambiguity()
	}
	return rate, nil
}

// perYear is exact for steps of the calendar, and else the average.
func (r *reading) perYear() float64 {
	// A step from one last trading day of a month to the next may be this much off.
	const slack = 0.16
	gaps := r.gaps()
	if len(gaps) == 0 {
		return 0
	}
	for _, rate := range [...]float64{1, 2, 4, 12, 52} {
		if step := daysPerYear / rate; gaps[0] >= (1-slack)*step && gaps[len(gaps)-1] <= (1+slack)*step {
			return rate
		}
	}
	return float64(len(gaps)) * daysPerYear / (slices.Max(r.days) - slices.Min(r.days))
}

// Hole returns the row after the longest step between dates, if rows seem to be missing there, or else -1.
func (s *Series) Hole() int {
	// Markets close for up to a week and a half.
	const steps, holidays = 1.75, 11
	gaps, order := s.gaps(), s.order()
	for k := 1; k < len(order) && len(gaps) > 0; k++ {
		if gap := s.days[order[k]] - s.days[order[k-1]]; gap == gaps[len(gaps)-1] && gap > max(holidays, steps*gaps[(len(gaps)-1)/2]) {
			return order[k]
		}
	}
	return -1
}
