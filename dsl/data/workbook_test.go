package data

import (
	"errors"
	"fmt"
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
