package dates

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// monthNames are English, German, French, Spanish, Italian, Dutch and Portuguese.
// The start of one will do, if it has three letters.
var monthNames = [12]string{
	"january januar jänner janvier enero gennaio januari janeiro",
	"february februar février fevrier febrero febbraio februari fevereiro",
	"march märz mrz maerz mars marzo maart mrt março",
	"april avril abril aprile",
	"may mai mayo maggio mei maio",
	"june juni juin junio giugno junho",
	"july juli juillet julio luglio julho",
	"august août aout agosto augustus",
	"september septembre septiembre settembre setembro",
	"october oktober octobre octubre ottobre outubro",
	"november novembre noviembre novembro",
	"december dezember décembre diciembre dicembre dezembro",
}

var fillers = strings.Fields("st nd rd th of de d fy 年 月 日 년 월 일 mon tue tues wed thu thur thurs fri sat sun " +
	"monday tuesday wednesday thursday friday saturday sunday")

var monthByName = func() map[string]int {
	months := map[string]int{}
	for m, names := range slices.Backward(monthNames[:]) {
		for name := range strings.FieldsSeq(names) {
			for end := 3; end <= len(name); end++ {
				months[name[:end]] = m + 1
			}
		}
	}
	return months
}()

// clockPattern is a time of day at the end of a label, with any zone.
var clockPattern = regexp.MustCompile(`[ t](\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?(?:[a-z]{1,4})? ?(?:([+-])(\d\d?):?(\d\d)?)?(?: [a-z]{3,4})?$`)

// spelling is a label cut into its parts, before it is known which number is which.
type spelling struct {
	numbers, digits [3]int
	count           int
	// month is that of a name, or 0.
	month int
	// period is the letter of 2020Q1, 2020M01, 2020-W05 or 2020-S1, or 0.
	period byte
	// mark is the first character between the parts.
	mark rune
	// clock is the time of day in UTC, in days.
	clock float64
}

func spell(label string) (s spelling, ok bool) {
	const longest = 64
	if len(label) < 4 || len(label) > longest {
		return s, false
	}
	rest := strings.ToLower(label)
	if strings.Contains(rest, ":") {
		if m := clockPattern.FindStringSubmatch(rest); m != nil {
			rest, s.clock = rest[:len(rest)-len(m[0])], clock(m)
		}
	}
	for i, r := range rest {
		if i == 0 && !unicode.IsLetter(r) && !isDigit(r) {
			return s, false
		}
		if !unicode.IsLetter(r) && !isDigit(r) {
			s.mark = r
			break
		}
	}
	for ok = true; ok && rest != ""; rest = strings.TrimLeft(rest, " -/.,:_'’") {
		if n := len(rest) - len(strings.TrimLeftFunc(rest, isDigit)); n > 0 {
			ok, rest = s.addNumber(rest[:n]), rest[n:]
		} else {
			n = len(rest) - len(strings.TrimLeftFunc(rest, unicode.IsLetter))
			ok, rest = s.addWord(rest[:n]), rest[n:]
		}
	}
	return s, ok && s.count > 0
}

func isDigit(r rune) bool { return r >= '0' && r <= '9' }

func (s *spelling) addNumber(digits string) bool {
	const mostDigits = 9
	if s.count == len(s.numbers) {
		return false
	}
	digits = digits[:min(len(digits), mostDigits)]
	s.numbers[s.count], _ = strconv.Atoi(digits)
	s.digits[s.count] = len(digits)
	s.count++
	return true
}

func (s *spelling) addWord(word string) bool {
	switch month := monthByName[word]; {
	case month > 0 && s.month == 0:
		s.month = month
	case len(word) == 1 && strings.ContainsAny(word, "qmwsh") && s.period == 0:
		s.period = word[0]
	default:
		return slices.Contains(fillers, word)
	}
	return true
}

// clock takes the groups of clockPattern.
func clock(m []string) float64 {
	number := func(i int) float64 { x, _ := strconv.ParseFloat(m[i], 64); return x }
	hours, offset := number(1), number(6)+number(7)/60
	if m[4] != "" {
		hours = math.Mod(hours, 12)
	}
	if m[4] == "pm" {
		hours += 12
	}
	if m[5] == "-" {
		offset = -offset
	}
	return (hours + number(2)/60 + number(3)/3600 - offset) / 24
}

// A convention is a way to take numbers that do not explain themselves.
type convention int

const (
	// dayFirst also takes 2001.1 as October, which follows 2001.09.
	dayFirst convention = iota
	// monthFirst also takes 2001.1 as January.
	monthFirst
	// yearFirst also takes 2001.25 as a fraction of the year, and 2019/20 as a financial year.
	yearFirst
)

// A date has its day beyond the month's end only if it counts from New Year.
type date struct {
	year, month, day int
	// short means that the year lacks its century.
	short bool
}

func (s *spelling) date(c convention) (d date, ok bool) {
	n, last := s.numbers, s.count-1
	year := last
	if s.digits[0] == 4 || c == yearFirst && s.count == 3 && s.digits[2] != 4 {
		year = 0
	}
	d = date{year: n[year], month: 1, day: 1, short: s.digits[year] == 2}
	other := n[last-year]
	switch {
	case s.month > 0 && (s.period > 0 || s.count == 3), s.mark == ':' && s.digits[0] != 4:
		return d, false
	case s.month > 0:
		if d.month = s.month; s.count == 2 {
			d.day = other
		}
	case s.period > 0 && s.count == 1:
		return d, false
	case s.period == 'w':
		d.day = 7*other - 6
		return d, other >= 1 && other <= 53 && IsYear(d.year)
	case s.period > 0 && s.count == 2:
		d.month = 1 + (other-1)*[...]int{1, 3, 6, 6}[strings.IndexByte("mqsh", s.period)]
	case s.count == 1 && s.digits[0] == 6:
		d.year, d.month = n[0]/100, n[0]%100
	case s.count == 1 && s.digits[0] == 8:
		d.year, d.month, d.day = n[0]/10000, n[0]/100%100, n[0]%100
	case s.count == 1:
		return d, s.digits[0] == 4 && IsYear(d.year)
	case s.count == 2:
		return s.yearAndMonth(c, d, other)
	case year == 0:
		d.month, d.day = n[1], n[2]
	case c == monthFirst:
		d.month, d.day = n[0], n[1]
	default:
		d.month, d.day = n[1], n[0]
	}
	return d, d.isValid()
}

func (s *spelling) yearAndMonth(c convention, d date, other int) (date, bool) {
	switch decimal := s.mark == '.' && s.digits[0] == 4; {
	case d.short && (s.mark != '/' || s.digits[0] != 2):
		return d, false // 10-14 is a range, and 1/16 a fraction
	case decimal && c == yearFirst:
		d.day += int(math.Round(365 * float64(other) / math.Pow10(s.digits[1])))
		return d, IsYear(d.year)
	case decimal && c == dayFirst && s.digits[1] == 1:
		d.month = 10 * other
	case c == yearFirst && s.digits[0] == 4 && (other == (d.year+1)%100 || other == d.year+1):
	default:
		d.month = other
	}
	return d, d.isValid()
}

func (d date) isValid() bool {
	year := d.year
	if d.short {
		year += 2000
	}
	return IsYear(year) && d.month >= 1 && d.month <= 12 && d.day >= 1 && (d.day <= 28 || d.time(year).Day() == d.day)
}

func (d date) time(year int) time.Time {
	return time.Date(year, time.Month(d.month), d.day, 0, 0, 0, 0, time.UTC)
}

// IsYear reports whether a number is one of the years that tables have.
func IsYear(n int) bool { return n >= 1600 && n <= 2200 }

// Is reports whether a label can be a date. A year alone is one.
func Is(label string) bool {
	s, ok := spell(label)
	for c := dayFirst; ok && c <= yearFirst; c++ {
		if _, valid := s.date(c); valid {
			return true
		}
	}
	return false
}

const secondsPerDay = 24 * 60 * 60

// FromUnix writes seconds since 1970 as 2024-01-31, with the time unless it is midnight.
func FromUnix(seconds float64) string {
	whole := int64(math.Round(seconds))
	if whole%secondsPerDay == 0 {
		return time.Unix(whole, 0).UTC().Format(time.DateOnly)
	}
	return time.Unix(whole, 0).UTC().Format(time.DateTime)
}

// FromSerial writes a spreadsheet's count of days like [FromUnix].
func FromSerial(days float64) string {
	const unixEpoch, march1900 = 25569, 61
	if days < march1900-1 {
		days++ // Spreadsheets count a 29 February in 1900.
	}
	return FromUnix((days - unixEpoch) * secondsPerDay)
}
