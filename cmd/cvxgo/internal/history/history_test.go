package history

import (
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

var market = Market{Assets: []string{"cash", "bonds", "stocks"}, Period: 1, Cash: "cash", CashReturn: 0.01}

func TestTablesAsPeopleKeepThem(t *testing.T) {
	want := [][]float64{{1.01, 1.02, 1.1}, {1.01, 1.04, 0.8}}
	for _, c := range []struct{ name, kind, text, note string }{
		{"plain", "", "cash,bonds,stocks\n0.01,0.02,0.1\n0.01,0.04,-0.2\n", ""},
		{"no header", "", "0.01,0.02,0.1\n0.01,0.04,-0.2\n", ""},
		{"no header or cash", "", "0.02,0.1\n0.04,-0.2\n", "no column for cash"},
		{"other order and spare columns", "", "Year,Stocks,gold,Bonds\n2001,10%,n/a,2%\n2002,-20%,3%,4%\n", "no column for cash"},
		{"semicolons", "", "\ufeffbonds;stocks\r\n0,02;0,1\r\n0,04;-0,2\r\n", "cash"},
		{"gross", "", "cash,bonds,stocks\n1.01,1.02,1.1\n1.01,1.04,0.8\n", "gross"},
		{"percent", "percent", "cash,bonds,stocks\n1,2,10\n1,4,-20\n", ""},
		{"prices with a late start", "prices", "bonds,stocks\n90,\n100,50\n102,55\n106.08,44\n", "left out 1 row"},
		{"newest first", "", "date,bonds,stocks\n2002-12-31,4%,-20%\n2001-12-31,2%,10%\n", "backwards"},
		{"years newest first", "", "year,bonds,stocks\n2002,4%,-20%\n2001,2%,10%\n", "backwards"},
		{"years and no header", "", "2002,0.04,-0.2\n2001,0.02,0.1\n", "backwards"},
		{"serial dates", "", "date,bonds,stocks\n37621,4%,-20%\n37256,2%,10%\n", "backwards"},
		{"shuffled", "prices", "date,bonds,stocks\nDec-01,102,55\nDec-00,100,50\nDec-02,106.08,44\n", "sorted"},
		{"yfinance", "prices", "Price,Close,Close,Low,Low\nTicker,BONDS,STOCKS,BONDS,STOCKS\nDate,,,,\n2000-12-29,100,50,1,1\n2001-12-31,102,55,1,1\n2002-12-31,106.08,44,1,1\n", "cash"},
		{"day first", "", "date,bonds,stocks\n31/12/2001,2%,10%\n31/12/2002,4%,-20%\n", "cash"},
	} {
		h, err := Read("r.csv", []byte(c.text), 0, market, Options{Kind: c.kind})
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		if len(h.Rows) != 2 || h.PerPeriod != 1 || !floats.EqualApprox(h.Rows[0], want[0], 1e-12) || !floats.EqualApprox(h.Rows[1], want[1], 1e-12) {
			t.Errorf("%s: got %+v", c.name, h)
		}
		if notes := strings.Join(h.Notes, "\n"); !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%s: the notes are %q, want %q", c.name, notes, c.note)
		}
	}
}

func TestDatesGiveTheRowsInAPeriod(t *testing.T) {
	const quarters = "bonds,stocks,date\n0,0,2001-03-31\n0,0,2001-06-30\n0,0,2001-09-30\n0,0,2001-12-31\n0,0,2002-03-31\n"
	h, err := Read("r.csv", []byte(quarters), 0, market, Options{})
	if err != nil || h.PerPeriod != 4 {
		t.Fatalf("got %+v, %v", h, err)
	}
	if cash := h.Rows[0][0]; !floats.EqualApprox([]float64{cash * cash * cash * cash}, []float64{1.01}, 1e-12) {
		t.Errorf("cash earns %v a quarter", cash)
	}
}

func TestDoubtfulTablesAreRefused(t *testing.T) {
	for _, c := range []struct {
		options    Options
		text, want string
	}{
		{Options{}, "bonds,stock\n0.1,0.1\n", `"stock"`},
		{Options{}, "a,b,c\n0.1,0.1,0.1\n", `"bonds"`},
		{Options{}, "0.1,0.1,0.1,0.1\n", "4 columns"},
		{Options{}, "bonds,stocks\n100,50\n102,55\n", "--returns-as"},
		{Options{}, "bonds,stocks\n0.1,-3.2\n0.2,0.3\n", "B2"},
		{Options{}, "bonds,stocks\n0.1,0.1\n0.1,\n0.1,0.1\n", "B3"},
		{Options{}, "bonds,stocks\n0.1,\n,0.1\n", "no row"},
		{Options{}, "date,bonds,stocks\n2001-01-01,0,0\n2003-01-01,0,0\n2001-01-01,0,0\n", "repeated"},
		{Options{}, "date,bonds,stocks\n03/02/2024,0,0\n03/03/2024,0,0\n03/04/2024,0,0\n", "ambiguous"},
		{Options{}, "date,bonds,stocks\n2001-01-01,0,0\n2002-01-01,0,0\nMean,0,0\n", "not a date"},
		{Options{}, "date,bonds,stocks\n2001-01-01,0,0\n2006-01-01,0,0\n", "do not add up"},
		{Options{RowsPerYear: 12}, "bonds,stocks\n0,0\n", "only 1"},
		{Options{Kind: "prices"}, "bonds,stocks\n1,1\n1,0\n", "must be positive"},
		{Options{Kind: "prices"}, "bonds,stocks\n1,1\n", "two rows"},
		{Options{}, "", ""},
		{Options{}, "bonds,stocks\n", ""},
	} {
		if _, err := Read("r.csv", []byte(c.text), 0, market, c.options); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %q", c.text, err, c.want)
		}
	}
}

func TestHolidaysAmongDailyPrices(t *testing.T) {
	const text = "date,bonds,stocks\n2024-07-02,1,1\n2024-07-03,2,1\n2024-07-04,.,.\n2024-07-05,3,1\n"
	daily := Market{Assets: []string{"bonds", "stocks"}, Period: 1.0 / 252}
	h, err := Read("p.csv", []byte(text), 0, daily, Options{Kind: "prices", RowsPerYear: 252})
	if err != nil || len(h.Rows) != 2 || h.Rows[1][0] != 1.5 {
		t.Errorf("got %+v, %v", h, err)
	}
	if _, err := Read("p.csv", []byte(strings.ReplaceAll(text, "07-0", "0")), 0, daily, Options{Kind: "prices"}); err == nil || !strings.Contains(err.Error(), "B4") {
		t.Errorf("a month without prices: got %v", err)
	}
}
