package data

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func matrixOf(content string, expected ...string) string {
	table, err := ReadTable("t.csv", []byte(content), 0, expected...)
	if err != nil {
		return err.Error()
	}
	return show(table.Matrix())
}

func show(a *Array, err error) string {
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(a.Shape, a.Values, a.Labels)
}

func TestWaysToSaveOneTable(t *testing.T) {
	const want = "[2 2] [0.03 1200.5 0.07 -25000] [[Bonds Société] [mu cap]]"
	const header, body = "asset,mu,cap\n", "Bonds,0.03,1200.5\nSociété,0.07,-25000\n"
	for name, content := range map[string]string{
		"clean":             header + body,
		"Windows-1252":      "asset,mu,cap\r\nBonds,0.03,1200.5\r\nSoci\xe9t\xe9,0.07,-25000",
		"separate accents":  header + "Bonds,0.03,1200.5\nSocie\u0301te\u0301,0.07,-25000",
		"German":            "asset;mu;cap\nBonds;3,0%;1.200,50 €\nSociété;7 %;-25.000\n;;\n",
		"French":            "asset;mu;cap\nBonds;0,03;1\u202f200,5\nSociété;0,07;−25 000\n",
		"Swiss":             "asset\tmu\tcap\nBonds\t0.03\tCHF 1'200.50\nSociété\t0.07\t25'000-\n",
		"accountant":        header + `Bonds,3%,"$1,200.50"` + "\n" + `Société,7%," $(25,000)"`,
		"quoted and spaced": `"asset" , "mu" , "cap"` + "\n" + ` "Bonds" , "0.03" , 1200.5` + "\nSociété , 7e-2 , -25000 \n",
		"declared":          "sep=|\nasset|mu|cap\nBonds|0.03|1200.5\nSociété|0.07|-25000\n",
		"titles":            "Assets, as of today\nFor the board\n\n" + header + body,
		"padded titles":     "Assets,,\n,,\n" + header + body,
		"title with commas": "Assets,annual,real\n" + header + body,
		"title with a year": "Assets,real,2024\n" + header + body,
		"details":           "Exported,2024-01-02\nRows,2\n" + header + body,
		"groups":            ",Return,Limit\n" + header + body,
		"units":             header + ",(%),USD\n" + body,
		"no units":          header + ",-,-\n" + body,
		"empty rows":        "\n" + header + "\nBonds,0.03,1200.5\n  \n,,\nSociété,0.07,-25000\n\n",
		"header again":      header + "Bonds,0.03,1200.5\n" + header + "Société,0.07,-25000\n",
		"totals":            header + body + "Total,,-23799.5\n",
		"footer":            header + body + "\nSource: the bank,,\nAll rights reserved, 2024\n",
		"spare text":        "asset,mu,note,cap,\nBonds,0.03,\"a, b\nc\",1200.5,\nSociété,0.07,,-25000,\n",
		"labels last":       "mu,cap,asset\n0.03,1200.5,Bonds\n0.07,-25000,Société\n",
		"margin":            ",asset,mu,,cap\n,Bonds,0.03,,1200.5\n,Société,0.07,,-25000\n",
		"R":                 "\"mu\",\"cap\"\n\"Bonds\",0.03,1200.5\n\"Société\",0.07,-25000\n",
		"Markdown":          "```\n| asset | mu | cap |\n|---|---|---|\n| Bonds | 0.03 | 1200.5 |\n| Société | 0.07 | -25000 |\n```\n",
	} {
		if got := matrixOf(content); got != want {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestShapesAndLabels(t *testing.T) {
	for content, want := range map[string]string{
		"1,2\n0,1\n3,-1\n":                       "[3 2] [1 2 0 1 3 -1] [[] []]",
		"1,2\n3,4\n":                             "[2 2] [1 2 3 4] [[] []]",
		"1,200\n3,400\n":                         "[2 2] [1 200 3 400] [[] []]",
		"My matrix of costs\n1,2\n3,4\n":         "[2 2] [1 2 3 4] [[] []]",
		"1 000\n2 500\n":                         "[2 1] [1000 2500] [[] []]",
		"Returns,2024\nStock,mu\na,1\nb,2\n":     "[2 1] [1 2] [[a b] [mu]]",
		"My table\nmu\n1\n2\n":                   "[2 1] [1 2] [[] [mu]]",
		"5":                                      "[1 1] [5] [[] []]",
		"1,,3":                                   "[1 3] [1 NaN 3] [[] []]",
		"0,03\n0,5\n":                            "[2 1] [0.03 0.5] [[] []]",
		"mu\n0,5\n1\n":                           "[2 1] [0.5 1] [[] [mu]]",
		"y\n\"1,200\"\n\"3,400\"\n":              "[2 1] [1200 3400] [[] [y]]",
		"y\n$85,000\n(1,200)\n":                  "[2 1] [85000 -1200] [[] [y]]",
		"y\n1.125\n2.250\n":                      "[2 1] [1.125 2.25] [[] [y]]",
		"a;b\n1,200;3\n":                         "[1 2] [1.2 3] [[] [a b]]",
		"a;b\n1,200;0.5\n":                       "[1 2] [1200 0.5] [[] [a b]]",
		"a\tb\n1.200\t0,5\n":                     "[1 2] [1200 0.5] [[] [a b]]",
		"a,b\n\"12,34,567\",１２\n":                "[1 2] [1.234567e+06 12] [[] [a b]]",
		"# a b\n1.5e+00 2\n3 4\n":                "[2 2] [1.5 2 3 4] [[] [a b]]",
		"a,b\nNA,inf\n1,-Inf\n":                  "[2 2] [NaN +Inf 1 -Inf] [[] [a b]]",
		"id,x\nNA,1\nUS,2\n":                     "[2 1] [1 2] [[NA US] [x]]",
		"a,0.1\nb,0.2\n":                         "[2 1] [0.1 0.2] [[a b] []]",
		"a,\nb,0.2\n":                            "[2 1] [NaN 0.2] [[a b] []]",
		"k,x\na,\nb,0.2\nc,\n":                   "[3 1] [NaN 0.2 NaN] [[a b c] [x]]",
		"date,p\n31.01.2024,1.5\n1/2/2024,2\n":   "[2 1] [1.5 2] [[31.01.2024 1/2/2024] [p]]",
		"year,p\n2020,1.5\n2021,2\n":             "[2 2] [2020 1.5 2021 2] [[] [year p]]",
		"fund,2020,2021\na,1,2\nb,3,4\n":         "[2 2] [1 2 3 4] [[a b] [2020 2021]]",
		",0,1\na,1,2\nb,3,4\n":                   "[2 2] [1 2 3 4] [[a b] [0 1]]",
		"a,1,2\nb,3.5,4\n":                       "[2 2] [1 2 3.5 4] [[a b] []]",
		"Rows,2\n\nk,x\na,1\nb,2\n":              "[2 1] [1 2] [[a b] [x]]",
		"k,x\na,1\nb,2\nTotal,7\n":               "[3 1] [1 2 7] [[a b Total] [x]]",
		"x,y\n1,2\n3,4\nTotal,6\n":               "[2 2] [1 2 3 4] [[] [x y]]",
		"x,notes\n1,first\n2,second\n":           "[2 1] [1 2] [[] [x]]",
		"k,x,y\na,1,\nb,2,\n":                    "[2 2] [1 NaN 2 NaN] [[a b] [x y]]",
		"k,x\n5\" pipe,1\n\"a \"\"b\"\"\",2\n":   "[2 1] [1 2] [[5\" pipe a \"b\"] [x]]",
		"k,x,note\na,1,so; so\nb,2,yes; no; 3\n": "[2 1] [1 2] [[a b] [x]]",
	} {
		if got := matrixOf(content); got != want {
			t.Errorf("%q:\n got %s\nwant %s", content, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for content, want := range map[string]string{
		" \n":                         "t.csv: the file is empty",
		"asset,mu\n":                  "t.csv:1: the table has a header but no rows",
		"k\tx\na\t1,200\n":            `t.csv:2:2: cell B2 (row "a", column "x"): "1,200" is ambiguous: it is 1.2 with a decimal comma and 1200 with`,
		"x\n1,200\n3,400\n":           `t.csv:2:1: cell A2 (column "x"): "1,200" is ambiguous`,
		"k;x\na;1.200\n":              `"1.200" is ambiguous`,
		"x\ty\tz\n0,5\t0.5\t1,200":    `cell C2 (column "z"): "1,200" is ambiguous`,
		"k,x\na,oops\nb,2\nc,3\n":     `t.csv:2:2: cell B2 (row "a", column "x"): "oops" is not a number`,
		"k,x\na,1\nb,2\nc,oops\n":     `cell B4 (row "c", column "x"): "oops" is not a number`,
		"k,x,y\na,1,p\nb,2,q\nc,3,4":  `cell C2 (row "a", column "y"): "p" is not a number`,
		"k,x,y\na,1,5 kg\nb,2,6 kg":   `"5 kg" is not a number`,
		"k,x,y\na,1,#REF!\nb,2,#REF!": "is a spreadsheet error",
		"1,2\nx,3\n4,5\n":             `cell A2: "x" is not a number`,
		"k,x\na,1\nb,#DIV/0!\n":       "is a spreadsheet error",
		"k,x\na,1\nb,1e999\n":         `"1e999" is not a number`,
		"k,x\na,1,200\nb,2\n":         "t.csv:2:3: this row has 3 cells, but the header has 2",
		"1,2\n3,4,5\n":                "t.csv:2:3: this row has 3 cells, but line 1 has 2",
		"k,x,y\na,1,2\nb,3\n":         "cell C3 (row \"b\", column \"y\"): this row has 2 of the table's 3 cells",
		"k,x\n\"a,1\nb,2\n":           "t.csv:2: a cell on this line opens a quote",
		"k,x\na,1\nb,2\n\nk,y\nc,3":   "a second table",
		"k,x\na,1\nb,\x1b[31m\n":      `"\x1b[31m" is not a number`,
		"<!DOCTYPE html>\n<p>1,2":     "web page",
		"PK\x03\x04 half":             "the workbook is damaged",
	} {
		if got := matrixOf(content); !strings.Contains(got, want) {
			t.Errorf("%q:\n got %s\nwant %s", content, got, want)
		}
	}
}

func TestExpectedNamesSettleTheHeader(t *testing.T) {
	if got := matrixOf("Source,Bank\nasset,mu\na,1\nb,2\n", "MU"); got != "[2 1] [1 2] [[a b] [mu]]" {
		t.Errorf("got %s", got)
	}
}

func mustRead(t *testing.T, content string) *Table {
	t.Helper()
	table, err := ReadTable("t.csv", []byte(content), 0)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func TestColumnsStandAlone(t *testing.T) {
	table := mustRead(t, "name,ticker,Mu,junk,x,x\nGold,GLD,0.02,?!,1,2\nBonds,BND,,3,1,2\n")
	j, err := table.Lookup("mu")
	if err != nil {
		t.Fatal(err)
	}
	a, err := table.Column(j)
	if got := show(a, err); got != "[2] [0.02 NaN] [[Gold Bonds]]" {
		t.Fatalf("got %s", got)
	}
	if got := a.Errorf(1, "mu is %s", "empty").Error(); got != `t.csv:3:3: cell C3 (row "Bonds", column "Mu"): mu is empty` {
		t.Errorf("got %s", got)
	}
	for _, view := range []*Table{table.LabelledFor("tickers", nil), table.LabelledFor("assets", []string{"BND", "GLD"})} {
		if got := show(view.Column(j)); got != "[2] [0.02 NaN] [[GLD BND]]" {
			t.Errorf("relabelled: got %s", got)
		}
	}
	for name, want := range map[string]string{"x": "ambiguous: column E", "tickr": `did you mean "ticker"?`, "zzzzzz": `its columns are "name", `} {
		if _, err := table.Lookup(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", name, err, want)
		}
	}
}

func TestWhatIsLeftOutIsNoted(t *testing.T) {
	notes := fmt.Sprint(mustRead(t, "Rows,2\n\nk,x\n,(%)\na,1\nb,2\nTotal,3\nSource: us\n").Notes())
	for _, want := range []string{
		"t.csv:1: line 3 is taken as the header", "t.csv:4: this row is taken as units", "t.csv:7: this row holds the totals", "t.csv:8: the text from",
	} {
		if !strings.Contains(notes, want) {
			t.Errorf("no %q in %s", want, notes)
		}
	}
}

func randomMatrix(rows, cols int, seed uint64) (text string, values []float64) {
	random := rand.New(rand.NewPCG(seed, 1))
	var b strings.Builder
	for i := range rows * cols {
		scale := math.Pow10(random.IntN(16))
		values = append(values, math.Round(random.NormFloat64()*10*scale)/scale)
		fmt.Fprintf(&b, "%v%c", values[i], ",\n"[(i%cols+1)/cols])
	}
	return b.String(), values
}

func TestPlainNumbersComeBackExactly(t *testing.T) {
	for seed := range 500 {
		rows, cols := 1+seed%7, 1+seed%5
		text, values := randomMatrix(rows, cols, uint64(seed))
		if got, want := matrixOf(text), fmt.Sprint([]int{rows, cols}, values, " [[] []]"); got != want {
			t.Fatalf("%q:\n got %s\nwant %s", text, got, want)
		}
	}
}

func BenchmarkPlainMatrix(b *testing.B) {
	text, _ := randomMatrix(500, 25, 1)
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		table, err := ReadTable("F.csv", []byte(text), 0)
		if err == nil {
			_, err = table.Matrix()
		}
		if err != nil {
			b.Fatal(err)
		}
	}
}

func FuzzReadTable(f *testing.F) {
	for _, seed := range []string{"k,x\na,1\n", "T\n\nk;x\n;(%)\n\"a\";1.200,5 €\nTotal;1200,5\n* see below", ",0,1\n0,1,2\n", "# a b\n1 2\n", "x\n$(1,200)\n",
		"Price,x,x,y\nTicker,a,b,a\nDate,,,\n2024-01-02,1,2,3\n", ",x\nunit,%\nDecimals,2\n1999-01,.\n1999-02,3\n,see the notes", "\"x\" \"y\"\n\"1\" 2 3\n",
		"missing -99\n\n,x\n200101,-99\n\nT\n,y\n2001,2\n", "a\\time\t2021\nb\t1 p\n", "year,month,x\n2001,1,2\n", "date,7203\n45292,0.1\n"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		for _, part := range []string{"", "2", "B2:D9"} {
			if table, err := ReadPart("t.txt", content, 1<<20, part, "x"); err == nil {
				checkViews(t, table)
			}
		}
	})
}

func checkViews(t *testing.T, table *Table) {
	t.Helper()
	for _, view := range []*Table{table.LabelledFor("k", nil), table.LabelledByDate(), table.Group("x"), table} {
		if view == nil {
			continue
		}
		if a, err := view.Matrix(); err == nil {
			if a.Freeze(); len(a.Values) != a.Shape[0]*a.Shape[1] || a.Errorf(len(a.Values)-1, "").Line == 0 {
				t.Errorf("shape %v with %d values", a.Shape, len(a.Values))
			}
		}
	}
}
