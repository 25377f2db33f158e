package data

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/internal/dates"
)

const (
	noteWords = "note notes comment comments remark remarks description source unit units currency"
	// codeWords name columns whose numbers are never quantities.
	codeWords = "ticker tickers symbol isin cusip sedol permno gvkey"
	dateWords = "date dates datetime timestamp datum fecha observation_date time_period caldt yyyymm yyyymmdd"
	// periodWords name columns that may hold dates, but also plain numbers.
	periodWords = "time period day week month quarter yearmonth monat mois data"
	yearWords   = "year years yr jahr année annee año anno"
)

func isDateWord(name string) bool {
	return isOneOf(strings.ReplaceAll(name, " ", "_"), dateWords+" "+periodWords+" "+yearWords)
}

// findLabels settles which column labels the rows, and which columns of numbers are no data.
// R puts its row names in quotes, and its numbers in none.
func (t *Table) findLabels(quotedNames bool) {
	t.labelColumn, t.dated = -1, -1
	key := -1
	for j := range t.columns {
		if t.isEmpty(j) || t.IsText(j) && t.header != nil && t.name(j) == "" {
			continue
		}
		if !t.isKey(j) && (j > 0 || !quotedNames || t.header != nil || !t.isRowNumbers(j)) {
			break
		}
		if t.keys = append(t.keys, j); key < 0 && !t.isRowNumbers(j) {
			key = j
		}
	}
	for j := len(t.keys); j < len(t.header); j++ {
		if t.name(j) == "" && len(t.lines) > 2 && !slices.Contains(t.keys, j) && t.isRowNumbers(j) {
			t.keys = append(t.keys, j)
		}
	}
	leading := true
	for j := range t.columns {
		if t.IsText(j) && (leading || t.identifiesRows(j) && !isOneOf(t.name(j), noteWords) && !isSpreadsheetError(t.cells.Load().cell(0, j).text)) {
			t.labelColumn = j
			break
		}
		leading = leading && t.isEmpty(j)
	}
	if t.labelColumn < 0 || key >= 0 && t.name(key) != "" && t.identifiesRows(key) && isDateWord(t.name(key)) {
		t.labelColumn = key
	}
}

// isKey reports a leading column of numbers that identify the rows: an index as pandas
// and R write it, tickers, dates or times.
func (t *Table) isKey(j int) bool {
	g, name, n := t.cells.Load(), t.name(j), t.columns[j].counts
	if t.IsText(j) || n[numberCell]+n[textCell] < len(t.lines) || j == len(t.columns)-1 || g.bare(0, j).uncomputed {
		return false
	}
	switch {
	case name == "" && t.header != nil:
		return slices.ContainsFunc(t.header[j:], func(name string) bool { return name != "" }) &&
			!slices.ContainsFunc(t.header[:j], func(name string) bool { return name != "" }) && (t.name(j+1) != "" || t.isWhole(j))
	case isOneOf(name, "X ...1") || strings.HasPrefix(name, "Unnamed: "): // an index that was read and saved again
		return (len(name) > 1 || name == "X" && t.keys != nil) && t.isWhole(j)
	case isOneOf(name, codeWords), isOneOf(name, cornerWords) && isCode(g.cell(0, j)) && slices.Contains(t.header, g.cell(0, j).text):
		return t.isWhole(j)
	case t.sheet != "" && strings.Contains(g.cell(0, j).text, ":"):
		return true
	case isDateWord(name) && !isOneOf(name, yearWords):
		texts := t.numbersAsDates(j)
		if texts == nil || len(texts[0]) == len("2024") {
			return false
		}
		t.dated, t.dates = j, texts
		t.note(t.headerLine, fmt.Sprintf("the numbers in column %s are dates, so they label the rows and are no data", quote(name)))
		return true
	}
	return false
}

func (t *Table) isWhole(j int) bool {
	for i := range t.lines {
		if c := t.cells.Load().bare(i, j); c.kind == numberCell && c.value != math.Trunc(c.value) {
			return false
		}
	}
	return true
}

// isRowNumbers reports a key that only counts the rows, from 0 or 1.
func (t *Table) isRowNumbers(j int) bool {
	g := t.cells.Load()
	first := g.bare(0, j).value
	for i := range t.lines {
		if g.bare(i, j).value != first+float64(i) {
			return false
		}
	}
	return first == 0 || first == 1
}

// numbersAsDates returns the labels for a column of numbers such as 200501, or nil if they are no
// dates. Under a name that means nothing else, they may be serial numbers or Unix times.
func (t *Table) numbersAsDates(j int) []string {
	const serial1910, serial2100, unix1973, unix2100 = 3654, 73051, 1e8, 4102444800
	g := t.cells.Load()
	low, high := math.Inf(1), math.Inf(-1)
	for i := range t.lines {
		low, high = min(low, g.bare(i, j).value), max(high, g.bare(i, j).value)
	}
	var convert func(float64) string
	switch {
	case dates.Is(g.cell(0, j).text):
		texts := t.Texts(j)
		if series, _ := dates.Parse(texts); series != nil && (isOneOf(t.name(j), dateWords) || low == math.Trunc(low) && high == math.Trunc(high)) {
			return texts
		}
		return nil
	case !isOneOf(t.name(j), dateWords):
		return nil
	case low >= serial1910 && high < serial2100:
		convert = dates.FromSerial
	case low >= unix1973 && high < unix2100:
		convert = dates.FromUnix
	case low >= 1000*unix1973 && high < 1000*unix2100:
		convert = func(milliseconds float64) string { return dates.FromUnix(milliseconds / 1000) }
	default:
		return nil
	}
	texts := make([]string, len(t.lines))
	for i := range texts {
		texts[i] = convert(g.bare(i, j).value)
	}
	return texts
}

func (t *Table) identifiesRows(j int) bool {
	seen := map[string]bool{}
	for i := range t.lines {
		text := t.cells.Load().cell(i, j).text
		if text == "" || seen[text] {
			return false
		}
		seen[text] = true
	}
	return true
}

// LabelColumn returns the column that labels the rows, or -1.
func (t *Table) LabelColumn() int { return t.labelColumn }

func (t *Table) labelledBy(j int) *Table {
	if j == t.labelColumn {
		return t
	}
	view := *t
	view.labelColumn = j
	return &view
}

// LabelledFor returns the table with its rows labelled for a set: by the column
// that is named like the set, or else by the column of text that holds most of its
// labels, which may be nil. Without such a column it returns t.
func (t *Table) LabelledFor(set string, labels []string) *Table {
	wanted := make(map[string]bool, len(labels))
	for _, l := range labels {
		wanted[strings.ToLower(l)] = true
	}
	best, most := t.labelColumn, 0
	if labels != nil && slices.Contains(t.keys, best) && t.name(best) == "" {
		best = -1 // An index that has none of the labels leaves the rows to their order.
	}
	for j := range t.columns {
		name := t.name(j)
		named := name != "" && (strings.EqualFold(name, set) || strings.EqualFold(name+"s", set))
		if !named && !t.IsText(j) && !slices.Contains(t.keys, j) {
			continue
		}
		score := 0
		for _, text := range t.Texts(j) {
			if wanted[strings.ToLower(text)] {
				score += 2
			}
		}
		switch {
		case !t.IsText(j) && (isCount(labels) || !named) && score < 2*len(labels):
			continue // These labels stand for none, and the column is data.
		case named && (t.IsText(j) || score > 0), name == set && labels == nil:
			score++
		}
		if score > most {
			best, most = j, score
		}
	}
	return t.labelledBy(best)
}

// isCount reports whether there are labels, and they are "0", "1" and so on.
func isCount(labels []string) bool {
	for i, label := range labels {
		if label != strconv.Itoa(i) {
			return false
		}
	}
	return len(labels) > 0
}

// LabelledByDate returns the table with its rows labelled by its column of dates, which
// may also be years, or years with a column of months beside them. It is nil if there is none.
func (t *Table) LabelledByDate() *Table {
	g, first := t.cells.Load(), true
	for j := range t.columns {
		switch name := t.name(j); {
		case t.isEmpty(j) || slices.Contains(t.keys, j) && t.isRowNumbers(j):
			continue
		case j == t.dated, t.IsText(j) && (j == t.labelColumn || isDateWord(name) || dates.Is(g.cell(0, j).text)) && dates.Mostly(t.Texts(j)):
			return t.labelledBy(j)
		case !t.IsText(j) && (isDateWord(name) || first && name == ""):
			if texts := t.numbersAsDates(j); texts != nil && (name != "" || isEvenlyDated(texts)) {
				view := *t
				view.labelColumn, view.dated, view.dates = j, j, texts
				view.addMonths()
				return &view
			}
		}
		first = false
	}
	return nil
}

// isEvenlyDated tells a column of years or months that has no name from one of prices.
func isEvenlyDated(texts []string) bool {
	series, _ := dates.Parse(texts)
	perYear, _ := series.PerYear()
	return len(texts) > 1 && (len(texts[0]) > len("2024") || perYear == 1)
}

// addMonths completes a column of years by those that are named month or quarter, and day.
func (t *Table) addMonths() {
	for _, part := range [...]struct{ name, mark string }{{"quarter", "-Q"}, {"month", "-"}, {"day", "-"}} {
		j, _ := t.Find(part.name)
		if j < 0 || !isOneOf(t.name(t.dated), yearWords) {
			continue
		}
		longer := t.Texts(j)
		for i := range longer {
			longer[i] = t.dates[i] + part.mark + strings.TrimPrefix(longer[i], "Q")
		}
		if series, _ := dates.Parse(longer); series != nil {
			t.dates, t.keys = longer, append(slices.Clip(t.keys), j)
		}
	}
}
