package data

import (
	"errors"
	"fmt"
	"html"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

func workbook(t *testing.T) []byte {
	t.Helper()
	book := excelize.NewFile()
	_, err := book.NewSheet("Prices")
	percent, styleErr := book.NewStyle(&excelize.Style{NumFmt: 9})
	day := time.Date(2024, 1, 31, 0, 0, 0, 0, time.UTC)
	err = errors.Join(err, styleErr, book.SetCellStr("Sheet1", "A1", "Read me first"),
		book.SetCellStr("Prices", "B1", "Prices of our funds"),
		book.SetSheetRow("Prices", "B3", &[]string{"date", "rate", "price", "stock"}),
		book.SetCellValue("Prices", "B4", day), book.SetCellValue("Prices", "B5", day.AddDate(0, 0, 1)),
		book.SetSheetRow("Prices", "C4", &[]float64{0.0312, 1.234}), book.SetCellStr("Prices", "E4", "$85,000"),
		book.SetSheetRow("Prices", "C5", &[]float64{0.07, 2.5}),
		book.SetCellStyle("Prices", "C4", "C5", percent))
	buffer, writeErr := book.WriteToBuffer()
	if err = errors.Join(err, writeErr); err != nil {
		t.Fatal(err)
	}
	return buffer.Bytes()
}

func TestWorkbook(t *testing.T) {
	table, err := ReadTable("p.xlsx", workbook(t), 0)
	if err != nil {
		t.Fatal(err)
	}
	a, err := table.Matrix()
	if got := show(a, err); got != "[2 3] [0.0312 1.234 85000 0.07 2.5 NaN] [[2024-01-31 2024-02-01] [rate price stock]]" {
		t.Fatalf("got %s", got)
	}
	if got := a.Errorf(5, "empty").Error(); !strings.HasPrefix(got, `p.xlsx:5:5: cell E5 (sheet "Prices", `) {
		t.Errorf("got %s", got)
	}
	if got := fmt.Sprint(table.Notes()); !strings.Contains(got, `only "Prices" is read`) {
		t.Errorf("got notes %s", got)
	}
}

func TestWorkbookTellsTextFromStoredNumbers(t *testing.T) {
	book := excelize.NewFile()
	err := errors.Join(book.SetSheetRow("Sheet1", "A1", &[]string{"0,5", "25.000"}), book.SetCellFloat("Sheet1", "C1", 1.234, -1, 64))
	buffer, writeErr := book.WriteToBuffer()
	if err = errors.Join(err, writeErr); err != nil {
		t.Fatal(err)
	}
	if got := matrixOf(buffer.String()); got != "[1 3] [0.5 25000 1.234] [[] []]" {
		t.Errorf("got %s", got)
	}
}

func TestNearlyEmptyWorkbookIsRefused(t *testing.T) {
	book := excelize.NewFile()
	stream, err := book.NewStreamWriter("Sheet1")
	for line := 1; line <= 200 && err == nil; line++ {
		err = stream.SetRow(fmt.Sprint("XFD", line), []any{1})
	}
	err = errors.Join(err, stream.Flush())
	buffer, writeErr := book.WriteToBuffer()
	if err = errors.Join(err, writeErr); err != nil {
		t.Fatal(err)
	}
	if got := matrixOf(buffer.String()); !strings.Contains(got, "limit") {
		t.Errorf("got %.100s", got)
	}
}

func TestWorkbookIsMeasuredUnpacked(t *testing.T) {
	content := workbook(t)
	if _, err := ReadTable("p.xlsx", content, int64(len(content))); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("got %v", err)
	}
}

// rawWorkbook has a sheet S of the given rows, a sheet "Other sheet" with 5 in A1, which is
// named rate, and a style 1 with the given number format.
func rawWorkbook(t testing.TB, rows, format, calculation string) string {
	t.Helper()
	const relationship = `<Relationship Id="r%d" Type="x/worksheet" Target="%s"/>`
	return zipOf(t, map[string]string{
		"xl/workbook.xml": `<workbook xmlns:r="r"><sheets><sheet name="S" r:id="r1"/><sheet name="Other sheet" r:id="r2"/></sheets>` +
			`<definedNames><definedName name="rate">'Other sheet'!$A$1</definedName></definedNames>` + calculation + `</workbook>`,
		"xl/_rels/workbook.xml.rels": "<Relationships>" + fmt.Sprintf(relationship, 1, "1.xml") + fmt.Sprintf(relationship, 2, "/xl/2.xml") + "</Relationships>",
		"xl/styles.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="` + html.EscapeString(format) + `"/></numFmts>` +
			`<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></styleSheet>`,
		"xl/sharedStrings.xml": `<sst><si><r><t>a </t></r><r><t>&amp; b_x000D_</t></r><rPh><t>guide</t></rPh></si></sst>`,
		"xl/1.xml":             `<?xml version="1.0"?><worksheet><sheetData>` + rows + `</sheetData></worksheet>`,
		"xl/2.xml":             `<x:worksheet><x:sheetData><x:row><x:c><x:v>5</x:v></x:c></x:row></x:sheetData></x:worksheet>`,
	})
}

func TestNumberFormatSaysWhatIsADate(t *testing.T) {
	for want, formats := range map[string][]string{
		"[1 1] [7] [[2024-01-31] []]": {"mm/yy", "yyyy", "m/d", "mm.yyyy", "yyyymmdd", "mmm", "DD.MM.YY", `[$-409]d\-mmm;@`, `"Q"m`, "yyyy-mm-dd hh:mm:ss.000", `yyyy"年"m"月"`},
		"[1 2] [45322 7] [[] []]": {`0.00 "$/kW-yr"`, `#,##0\ \d\a\y\s`, "0.00E+00", "[Red]0.0", `[$MYR] #,##0`, "General", `General" days"`, "[h]:mm", "mm:ss",
			"# ?/?", `00-00-00`, `_-* #,##0_m`, `"May"`, "@", "0.0 yd"},
	} {
		for _, format := range formats {
			if got := matrixOf(rawWorkbook(t, `<row><c s="1"><v>45322</v></c><c><v>7</v></c></row>`, format, "")); got != want {
				t.Errorf("%s: got %s", format, got)
			}
		}
	}
	if got := matrixOf(rawWorkbook(t, `<row><c s="1"><v>1.5</v></c><c><v>7</v></c></row>`, "d", `<workbookPr date1904="1"/>`)); !strings.Contains(got, "1904-01-02 12:00:00") {
		t.Errorf("got %s", got)
	}
}

func TestFormulasWithoutValues(t *testing.T) {
	const refused = "cannot be computed"
	for formula, want := range map[string]string{
		"A1*10+B1": "23", "-A1^2": "4", "2^3^2": "64", "1-2-3": "-4", "50%*A1": "1", "SUM(A1:B1,4)": "9", "AVERAGE(A1:B1)": "2.5",
		"SUMPRODUCT(A1:B1,$A$1:$B$1)": "13", "ROUND(2.675,2)": "2.68", "ROUND(-2.5,0)": "-3", "IF(0.1+0.2=0.3,1,1/0)": "1", "Z9": "0",
		`IF("a"&A1="A2",7,8)`: "7", "'Other sheet'!A1+rate": "10", "MAX(A:B)": "3", "(A1<B1)*(A1<>2)+(A1>=2)": "1",
		"C1+1": refused, "SUM(A1:C1)": refused, "1/0": refused, "VLOOKUP(1,A1:B1,2)": refused, "A1:B1*2": refused, "SUM(NOW())": refused,
		"[1]S!A1": refused, "SUM(A1 B1)": refused, "SQRT(-1)": refused, "": refused, strings.Repeat("(", 30_000) + "1" + strings.Repeat(")", 30_000): refused,
	} {
		if want != refused {
			want = "[2 3 " + want + "]"
		}
		for value, calculation := range map[string]string{"<v/>": "", "<v>0</v>": `<calcPr fullCalcOnLoad="1"/>`} {
			row := `<row><c><v>2</v></c><c><v>3</v></c><c><f>` + html.EscapeString(formula) + `</f>` + value + `</c></row>`
			if got := matrixOf(rawWorkbook(t, row, "", calculation)); !strings.Contains(got, want) {
				t.Errorf("%.40s with %s: got %s, want %s", formula, value, got, want)
			}
		}
	}
}

func TestStoredCells(t *testing.T) {
	const zero = `<c><f>NOW()</f><v>0</v></c>`
	for rows, want := range map[string]string{
		`<row>` + zero + `<c><f>NOW()</f><v>4</v></c></row>`: "[0 4]",
		`<row>` + zero + zero + `</row>`:                     "cell A1",
		`<row><c><v>2</v></c><c><f t="shared" si="0">A1*$A$1</f></c></row><row><c><v>3</v></c><c><f t="shared" si="0"/></c></row>`: "[2 4 3 6]",
		`<row><c><f t="array" ref="A1:B1">2*{1,2}</f><v>0</v></c><c><v>0</v></c></row>`:                                            "cannot be computed",
		`<row r='2'><!-- a > b --><c r='B2' t='s'><v>0</v></c><c t="b"><v>1</v></c></row>`:                                         "[1] [[a & b] []]",
		`<row><c t="inlineStr"><is><t><![CDATA[<k>]]></t></is></c><c><v>1</v></c></row>`:                                           "[[<k>] []]",
		`<row><c><v>1</v></c><c t="e"><v>#DIV/0!</v></c></row>`:                                                                    "spreadsheet error",
		`<row r="2"/><row r="1"/>`:                 "damaged",
		`<row><c t="s"><v>9</v></c></row>`:         "damaged",
		`<row><c r="ZZZ1"><v>9</v></c></row>`:      "damaged",
		`<row><c><v>` + strings.Repeat("1", 2<<20): "limit",
	} {
		if got := matrixOf(rawWorkbook(t, rows, "", "")); !strings.Contains(got, want) {
			t.Errorf("%.200s:\n got %s\nwant %s", rows, got, want)
		}
	}
}

func TestPartsOfAWorkbook(t *testing.T) {
	book := excelize.NewFile()
	_, err := book.NewSheet("Q1 plan")
	err = errors.Join(err, book.SetSheetRow("Sheet1", "A1", &[]any{"Version", 2}),
		book.SetSheetRow("Q1 plan", "B2", &[]any{"k", "u", nil, "k", "v"}), book.SetSheetRow("Q1 plan", "B3", &[]any{"a", 1, nil, "b", 3}),
		book.AddTable("Q1 plan", &excelize.Table{Name: "Costs", Range: "E2:F3"}),
		book.SetDefinedName(&excelize.DefinedName{Name: "Gains", RefersTo: "'Q1 plan'!$B$2:$C$3"}))
	buffer, writeErr := book.WriteToBuffer()
	if err = errors.Join(err, writeErr); err != nil {
		t.Fatal(err)
	}
	for part, want := range map[string]string{
		"": "[1 1] [2]", "q1 plan": "[1 2] [1 3]", "Q1 plan!": "[1 2] [1 3]", "costs": "[3] [[b] [v]]", "Gains": "[1] [[a] [u]]",
		"'Q1 plan'!E2:F3": "[3] [[b] [v]]", "Q1 plan!E:F": "[3] [[b] [v]]", "Q1 plan!C3": "[1 1] [1]",
		"Q1 plam!": `did you mean "Q1 plan"?`, "Cost": `did you mean "Costs"?`, "Q1 plan!Z1:Z9": "nothing in it", "Sheet1!B2:A1": "not a range",
	} {
		if got := partOf(buffer.String(), part); !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", part, got, want)
		}
	}
	if got := partOf(buffer.String(), "", "V"); !strings.Contains(got, "[1 3]") {
		t.Errorf("behind a cover: got %s", got)
	}
}

func FuzzWorkbook(f *testing.F) {
	f.Add(`<row r="1"><c r="A1" t="s"><v>0</v></c><c s="1"><v>3</v></c><c><f>IF(B1>1,SUM(B1:B9,rate)^2,"a"&amp;1)</f></c></row>`, `[Red]d"x"\m;0`, "S!A1:C9")
	f.Add(`<row><c t="inlineStr"><is><t>x</t></is></c></row><row><c><f t="shared" si="0">ROUND(-A3%,$B$1)</f><v>0</v></c></row><row><c><f t="shared" si="0"/></c></row>`, "h:mm", "")
	f.Fuzz(func(t *testing.T, rows, format, part string) {
		if table, err := ReadPart("t.xlsx", []byte(rawWorkbook(t, rows, format, "")), 1<<20, part, "x"); err == nil {
			checkViews(t, table)
		}
	})
}
