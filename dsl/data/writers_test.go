package data

import (
	"archive/zip"
	"bytes"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
)

// The numbers are made up, and the layouts are those of the writers.
func TestTablesAsTheirWritersLayThemOut(t *testing.T) {
	const plain, dated = "[2 2] [1.5 2 3 4] [[] [u v]]", "[2 2] [1.5 2 3 4] [[2024-01-02 2024-01-03] [u v]]"
	const days = "2024-01-02,1.5,2\n2024-01-03,3,4\n"
	for _, c := range []struct{ name, content, want string }{
		{"pandas", ",u,v\n0,1.5,2\n1,3,4\n", plain},
		{"pandas, saved twice", ",Unnamed: 0,u,v\n0,0,1.5,2\n1,1,3,4\n", plain},
		{"pandas, with the index moved", "u,,v\n1,0,2\n3,1,4\n5,2,6\n", "[3 2] [1 2 3 4 5 6]"},
		{"pandas, filtered", ",u,v\n7,1.5,2\n2,3,4\n", "[2 2] [1.5 2 3 4] [[7 2] [u v]]"},
		{"pandas with names", ",k,u,v\n0,a,1.5,2\n1,b,3,4\n", "[2 2] [1.5 2 3 4] [[a b] [u v]]"},
		{"pandas with two indexes", ",,u,v\na,0,1.5,2\nb,0,3,4\n", "[2 2] [1.5 2 3 4] [[a b] [u v]]"},
		{"pandas, printed", "     u  v\n0  1.5  2\n1  3.0  4\n", plain},
		{"write.csv", `"","u","v"` + "\n\"1\",1.5,2\n\"2\",3,4\n", plain},
		{"write.table", `"u" "v"` + "\n\"1\" 1.5 2\n\"2\" 3 4\n", plain},
		{"write.table with text", `"u" "v" "k"` + "\n\"1\" 1.5 2 \"a b\"\n\"2\" 3 4 \"c\"\n", "[2 2] [1.5 2 3 4] [[a b c] [u v]]"},
		{"write.table without quotes", "u\tv\n1\t1.5\t2\n2\t3\t4\n", plain},
		{"write.table of a vector", "\"x\"\n\"1\" 1.5\n\"2\" NA\n", "[2 1] [1.5 NaN] [[] [x]]"},
		{"write.table without a header", "\"1\" 1.5 2\n\"2\" 3 4\n", "[2 2] [1.5 2 3 4] [[] []]"},
		{"thousands are no row names", "u,v\n1,200,2\n3,400,4\n", "this row has 3 cells"},
		{"tickers", "Date,7203,0005\n" + days, "[[2024-01-02 2024-01-03] [7203 0005]]"},
		{"tickers under a title", "Returns, in yen\nDate,7203,AAPL\n" + days, "[[2024-01-02 2024-01-03] [7203 AAPL]]"},
		{"tickers on both axes", ",7203,6758\n7203,0.4,0.1\n6758,0.1,0.9\n", "[2 2] [0.4 0.1 0.1 0.9] [[7203 6758] [7203 6758]]"},
		{"tickers under a corner", "asset,7203,6758\n7203,4,1\n6758,1,9\n", "[2 2] [4 1 1 9]"},
		{"amounts that look like years", "a,1902,1900\nb,1341,1482\n", "[2 2]"},
		{"amounts that end like years", "u,v\n1123,1\nNA,NA\n1705,3\n1833,4\n", "[4 2]"},
		{"groups and units", ",Return,Limit\nk,u,v\n,(%),USD\n" + days, dated},
		{"tickers by row", "ticker,u\n7203,1\n0005,2\nAAPL,3\n", "[3 1] [1 2 3] [[7203 0005 AAPL] [u]]"},
		{"ages are no tickers", "age,30,45,47\nheight,1.8,1.7,1.6\n", "[2 3]"},
		{"serial dates", "Date,u,v\n45293,1.5,2\n45294,3,4\n", dated},
		{"Unix times", "timestamp,u,v\n1704153600,1.5,2\n1704240000,3,4\n", dated},
		{"months", "month,u\n200512,1\n200601,2\n", "[2 1] [1 2] [[200512 200601] [u]]"},
		{"months that count", "month,u\n1,1\n2,2\n", "[2 2]"},
		{"yfinance, one ticker", "Price,u,v\nTicker,AAA,AAA\nDate,,\n" + days, dated},
		{"yfinance, one field", "Price,Close,Close\nTicker,u,v\nDate,,\n" + days, dated},
		{"two levels", ",a,a,b,b\n,u,v,u,v\n0,1,2,3,4\n1,5,6,7,8\n", "[[] [a u a v b u b v]]"},
		{"Bundesbank", `"",u,u_FLAGS,v` + "\n\"\",A rate / Monthly,,Another\nDecimals,4,,2\nunit,USD,,%\nunit multiplier,One,,One\n" +
			"last update,2024-01-05 16:00:00,,2024-01-05 16:00:00\n2024-01-02,1.5,,2\n2024-01-03,3,,4\n\"\",Revised,,\n", dated},
		{"Federal Reserve", "Series Description,One yield,Another\nUnit:,Percent,Percent\nMultiplier:,1,1\nCurrency:,NA,NA\nTime Period,u,v\n" + days, dated},
		{"details with gaps", "F1 RATES\nTitle,u,v\nFrequency,Daily,Daily\n\nSource,Bank,Bank\nSeries ID,F1,F2\n" + days, dated},
		{"details above years", "Title,u\nCDID,D7\nUnit,%\nImportant notes,\n1989,5.2\n1990,7\n", "[2 1] [5.2 7] [[1989 1990] [u]]"},
		{"details above names", "asset,u,v\ndescription,The mean,The cap\na,1,2\n", "[1 2] [1 2] [[a] [u v]]"},
		{"an opening balance is data", "date,u\nOpening,100\n2020-01,5\n2020-02,6\n", "[3 1] [100 5 6]"},
		{"remarks under columns", "date,u,v\n" + days + ",Estimated,\n", dated},
		{"a bad last row is no remark", "date,u,v\n" + days + "2024-01-04,not yet known,not yet known\n", "is not a number"},
		{"missing marks", "k,u,v\na,ND,:\nb,.,…\nc,1,2\n", "[NaN NaN NaN NaN 1 2]"},
		{"Eurostat", "unit,geo\\time\t2021 \t2020 \nPC,AT\t: c\t5.5 p\nPC,BE\t3.5 bp\t: \n", "[2 2] [NaN 5.5 3.5 NaN] [[PC,AT PC,BE] [2021 2020]]"},
		{"flags elsewhere", "k,u\na,5 p\nb,6\n", `"5 p" is not a number`},
		{"French", "Missing data are indicated by -99.99 or -999.\n\n,u,v\n192607, 1.5, -99.99\n192608, 3, 4\n", "[1.5 NaN 3 4] [[192607 192608] [u v]]"},
		{"signs", ",'-u,'@v\n'-10%,1,2\n'tis,3,4\n", "[[-10% 'tis] [-u @v]]"},
		{"signed numbers as labels", ",-0.5,0.5\na,1,2\n", "[1 2] [1 2] [[a] [-0.5 0.5]]"},
	} {
		if got := matrixOf(c.content); !strings.Contains(got, c.want) {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

func partOf(content, part string, expected ...string) string {
	table, err := ReadPart("t", []byte(content), 0, part, expected...)
	if err != nil {
		return err.Error()
	}
	return show(table.Matrix())
}

func TestSeveralTablesInAFile(t *testing.T) {
	const two, same = "asset,u\na,1\nb,2\n\nfund,v,w\nc,3,4\n", "Monthly\n,u\n200101,1.5\n\nAnnual\n,u\n2001,9.5\n"
	for _, c := range []struct{ content, part, expected, want string }{
		{two, "", "", "t:5: a second table"},
		{two, "", "u", "[2 1] [1 2]"},
		{two, "", "V", "[1 2] [3 4]"},
		{two, "2", "", "[1 2] [3 4]"},
		{two, "3", "", "no table 3"},
		{two, "A5:B6", "", "[1 1] [3] [[c] [v]]"},
		{two, "B1:B3", "", "[2 1] [1 2] [[] [u]]"},
		{two, "Prices", "", "no sheet"},
		{same, "", "u", "table=1 or table=2"},
		{same, "1", "u", "[1 1] [1.5]"},
		{"k,u\na,1\n\nk,u\nb,2\n", "", "", "[2 1] [1 2]"},
		{"k,2020,2021\na,1,2\n\nCosts\nk,2020,2021\na,3,4\n", "2", "", "[1 2] [3 4]"},
	} {
		if got := partOf(c.content, c.part, strings.Fields(c.expected)...); !strings.Contains(got, c.want) {
			t.Errorf("%q, part %q, %q:\n got %s\nwant %s", c.content, c.part, c.expected, got, c.want)
		}
	}
}

func TestGroupOfColumns(t *testing.T) {
	table := mustRead(t, "Price,Close,Close,Volume,Volume\nTicker,A,B,A,B\nDate,,,,\n2024-01-02,1,2,3,4\n")
	for name, want := range map[string]string{"close": "[1 2] [1 2] [[2024-01-02] [A B]]", "B": "[1 2] [2 4] [[2024-01-02] [Close Volume]]"} {
		if got := show(table.Group(name).Matrix()); got != want {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestIndexIsMatchedOnlyToASetThatItHolds(t *testing.T) {
	table := mustRead(t, ",u\n2,5\n1,6\n")
	if got := show(table.LabelledFor("s", []string{"1", "2"}).Column(1)); got != "[2] [5 6] [[2 1]]" {
		t.Errorf("got %s", got)
	}
	if got := show(table.LabelledFor("s", []string{"a", "b"}).Column(1)); got != "[2] [5 6] [[]]" {
		t.Errorf("got %s", got)
	}
}

func TestColumnOfDates(t *testing.T) {
	for content, want := range map[string]string{
		"year,u\n2001,1\n2002,2\n":                     "[2 1] [1 2] [[2001 2002] [u]]",
		"Year,Month,u\n2001,12,1\n2002,1,2\n":          "[2 1] [1 2] [[2001-12 2002-1] [u]]",
		"200112,1\n200201,2\n":                         "[2 1] [1 2] [[200112 200201] []]",
		"k,u,when\na,1,Jan-05\nb,2,Feb-05\n":           "[2 1] [1 2] [[Jan-05 Feb-05] [u]]",
		"1850,1\n1903,2\n1900,3\n":                     "",
		"price,u\n2001,1\n2002,2\n":                    "",
		",Date,u\n0,2024-01-02,1\n1,2024-01-03,2\n":    "[2 1] [1 2] [[2024-01-02 2024-01-03] [u]]",
		"Date,u\n2001.09,1\n2001.1,2\n2001.11,3\n":     "[3 1] [1 2 3] [[2001.09 2001.1 2001.11] [u]]",
		"time,u\n2001.5,1\n2002.25,2\n2003.125,3.25\n": "",
	} {
		got := ""
		if table := mustRead(t, content).LabelledByDate(); table != nil {
			got = show(table.Matrix())
		}
		if got != want {
			t.Errorf("%q:\n got %s\nwant %s", content, got, want)
		}
	}
}

func TestNumbersKeepTheirSpelling(t *testing.T) {
	want := strings.Fields("007 1.50 -0 0,50 1.200 +3 1e5 1.50e-07 1E+05 0.0e+00 .5 5. 3% 12345678901234567890 0.30000000000000004 1.000000000000000056e-01")
	if got := mustRead(t, "k;u\n"+strings.Join(want, ";1\n")+";1\n").Texts(0); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func zipOf(t testing.TB, files map[string]string) string {
	t.Helper()
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for name, content := range files {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: name})
		if err == nil {
			_, err = w.Write([]byte(content))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return packed.String()
}

func TestArchiveOfOneTable(t *testing.T) {
	if got := matrixOf(zipOf(t, map[string]string{"a.CSV": "u\n1\n", "terms.pdf": ""})); got != "[1 1] [1] [[] [u]]" {
		t.Errorf("got %s", got)
	}
	if got := matrixOf(zipOf(t, map[string]string{"a.csv": "u\n1\n", "b.csv": "u\n2\n"})); !strings.Contains(got, "not an .xlsx") {
		t.Errorf("got %s", got)
	}
}

func liveBytes() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

func TestReadersHoldLittleBesideAFrozenArray(t *testing.T) {
	const rows, cols, mostPerNumber = 20_000, 21, 12
	random := rand.New(rand.NewPCG(1, 2))
	want, lines := make([]float64, rows*cols), make([]string, rows)
	for i := range want {
		want[i] = random.NormFloat64()
		lines[i/cols] += strconv.FormatFloat(want[i], 'g', -1, 64) + ","[:min(1, cols-1-i%cols)]
	}
	for name, open := range map[string]func() func() (*Array, error){
		"table": func() func() (*Array, error) { return mustRead(t, strings.Join(lines, "\r\n")).Matrix },
		"JSON": func() func() (*Array, error) {
			value, err := ReadJSON("t.json", []byte("[["+strings.Join(lines, "],\n[")+"]]"), 0)
			if err != nil {
				t.Fatal(err)
			}
			return value.Array
		},
	} {
		before := liveBytes()
		array := open()
		scribbled, _ := array()
		clear(scribbled.Values)
		a, _ := array()
		var others sync.WaitGroup
		others.Go(func() { _, _ = array() })
		a.Freeze()
		others.Wait()
		if held := liveBytes() - before; held > mostPerNumber*len(want) {
			t.Errorf("%s: %d bytes for %d numbers", name, held, len(want))
		}
		if again, err := array(); err != nil || !slices.Equal(again.Values, want) || !slices.Equal(a.Values, want) {
			t.Errorf("%s: the numbers have changed (%v)", name, err)
		}
		if got := fmt.Sprint(a.Errorf(len(want)-1, "").Line); got != "20000" {
			t.Errorf("%s: the last entry is on line %s", name, got)
		}
	}
}
