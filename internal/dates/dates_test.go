package dates

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestSpellingsOfASeries(t *testing.T) {
	monthly := []string{"2006-01", "Jan-06", "200601", "January 2006", "2006Jan", "01/2006", "2006M01", "2006.01", "01/06", "2006:01", "2006年1月"}
	daily := []string{"2006-01-02", "02/01/2006", "1/2/2006", "2.1.2006", "20060102", "02-Jan-06", "Jan 2, 2006", "02Jan2006", "01/02/06", "02/01/06",
		"2006-01-02 15:04:05-07:00", time.RFC3339Nano, "1/2/2006 3:04:05 PM", "Mon, 02 Jan 2006 15:04:05 MST", "Monday, January 2, 2006"}
	start := time.Date(1998, 11, 1, 0, 0, 0, 0, time.FixedZone("EST", -5*3600))
	check := func(layouts []string, months, days int, want float64) {
		for _, layout := range layouts {
			var labels []string
			for i := 39; i >= 0; i-- {
				labels = append(labels, start.AddDate(0, months*i, days*i).Format(layout))
			}
			s, err := Parse(labels)
			if s == nil {
				t.Errorf("%s: %v", layout, err)
				continue
			}
			order, _ := s.Order()
			if rate, err := s.PerYear(); math.Abs(rate-want) > 1e-9 || !s.NewestFirst() || len(order) != 40 || order[0] != 39 || s.Hole() >= 0 {
				t.Errorf("%s: %v a year (%v), in the order %v", layout, rate, err, order)
			}
		}
	}
	check(slices.Concat(monthly, daily), 1, 0, 12)
	check(slices.Concat(monthly, daily), 3, 0, 4)
	check(daily, 0, 7, 52)
	check(daily, 0, 1, 365.25)
}

func TestShortSeries(t *testing.T) {
	for labels, want := range map[string]float64{
		"2019-Q4|2020-Q1": 4, "Q4 2019|Q1 2020": 4, "4Q19|1Q20": 4, "2019-S2|2020-S1": 2, "2020-W01|2020-W02": 52, "2001|2002": 1,
		"2011/12|2012/13": 1, "2001.09|2001.1|2001.11": 12, "2001|2001.25|2001.5": 4, "Mär 2020|Apr 2020|Mai 2020": 12, "Dec-49|Jan-50|Feb-50": 12,
		"01/01/2000|01/02/2000|01/03/2000": 12, "01/01/2000|02/01/2000|03/01/2000": 12, "31/12/05|31/12/06": 1, "05.01.2000|05.02.2000": 12,
	} {
		s, err := Parse(strings.Split(labels, "|"))
		if s == nil {
			t.Errorf("%s: %v", labels, err)
		} else if rate, err := s.PerYear(); rate != want || s.NewestFirst() {
			t.Errorf("%s: got %v, %v", labels, rate, err)
		}
	}
}

func TestWhatDatesDoNotSettle(t *testing.T) {
	for labels, want := range map[string]string{
		"03/02/2024|03/03/2024|03/04/2024": "3 February 2024 or 2 March 2024",
		"02/03/2024|03/02/2024":            "ambiguous",
		"13/01/2024|01/14/2024|15/01/2024": `"01/14/2024" is no date`,
		"2024-02-28|2024-02-29|2024-02-30": `"2024-02-30" is no date`,
		"2001|2002|Mean":                   `"Mean" is not a date`,
		"2001|2002|2001":                   "repeated",
	} {
		s, err := Parse(strings.Split(labels, "|"))
		if s != nil {
			if _, err = s.Order(); err == nil {
				_, err = s.PerYear()
			}
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", labels, err, want)
		}
	}
}

func TestLabelsThatAreNoDates(t *testing.T) {
	for _, label := range []string{"", "7203", "10-14", "1/16", "May", "Q1", "-2001", "1.5", "2001 units", "200113", "12:30:00", "1.2.3"} {
		if Is(label) {
			t.Errorf("%q is taken as a date", label)
		}
	}
}

func TestHole(t *testing.T) {
	if s, _ := Parse([]string{"2020-01", "2020-02", "2020-04", "2020-05"}); s.Hole() != 2 {
		t.Errorf("got row %d", s.Hole())
	}
}

func TestSerialNumbers(t *testing.T) {
	for days, want := range map[float64]string{1: "1900-01-01", 61: "1900-03-01", 45292.75: "2024-01-01 18:00:00"} {
		if got := FromSerial(days); got != want {
			t.Errorf("%v: got %s", days, got)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("01/02/2000|02/02/2000 1:00 pm +01:00|Jan-05")
	f.Add("2001.1|2020-Q1|200501|2020-W05")
	f.Fuzz(func(t *testing.T, text string) {
		labels := strings.Split(text, "|")
		s, _ := Parse(labels)
		if s == nil {
			return
		}
		order, err := s.Order()
		if rate, _ := s.PerYear(); err == nil && len(order) != len(labels) || !(rate >= 0) || s.Hole() >= len(labels) {
			t.Errorf("the order is %v, with %v a year", order, rate)
		}
	})
}
