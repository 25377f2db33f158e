package matrixmarket

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/internal/array"
)

const (
	matrix  = "%%MatrixMarket matrix "
	general = matrix + "coordinate real general\n"
)

var good = map[string]string{
	general + "% a comment\n\n2 3 3\n2 3 -1.5e0\n1 1 4\n 2\t3  .5 % again\n\n": "[2, 3] [4 0 0 0 0 -1]",
	general + "2 2 0": "[2, 2] [0 0 0 0]",
	general + "0 4 0": "[0, 4] []",
	general + "1 2 2\n1.0 1.0e+00 1.5D+01\n1 2 -Infinity":                         "[1, 2] [15 -Inf]",
	"\ufeff%matrixmarket MATRIX Coordinate DOUBLE General\r\n1 1 1\r\n1 1 +2\r\n": "[1, 1] [2]",
	matrix + "coordinate integer symmetric\n2 2 3\n2 1 7\n1 1 3\n2 1 1":           "[2, 2] [3 8 8 0]",
	matrix + "coordinate real symmetric\n3 3 2\n1 2 7\n3 1 5":                     "[3, 3] [0 7 5 7 0 0 5 0 0]",
	matrix + "coordinate real skew-symmetric\n2 2 2\n2 1 7\n1 1 0":                "[2, 2] [0 -7 7 0]",
	matrix + "coordinate pattern general\n2 2 3\n1 2\n2 2\n1 2":                   "[2, 2] [0 1 0 1]",
	matrix + "coordinate pattern symmetric\n2 2 3\n2 1\n2 2\n1 2":                 "[2, 2] [0 1 1 1]",
	matrix + "array real general\n2 3\n1\n2\n3\n4\n5\n6":                          "[2, 3] [1 3 5 2 4 6]",
	matrix + "array integer symmetric\n3 3\n1\n2\n3\n4\n5\n6":                     "[3, 3] [1 2 3 2 4 5 3 5 6]",
	matrix + "array real skew-symmetric\n3 3\n1\n2\n3":                            "[3, 3] [0 -1 -2 1 0 -3 2 3 0]",
	matrix + "array real general\n0 2000000000":                                   "[0, 2000000000] []",
	"%%MatrixMarket vector coordinate real general\n3 1\n2 5":                     "[3] [0 5 0]",
	"%%MatrixMarket vector array real general\n2\n8\n9":                           "[2] [8 9]",
}

var bad = map[string]string{
	"":                                      "0: a Matrix Market file starts with",
	"2 2 1\n1 1 1":                          "1: a Matrix Market file starts with",
	matrix + "coordinate real":              "1: the first line needs four words",
	matrix + "coordinate complex hermitian": "1: the entries are complex",
	matrix + "sparse real general":          `1: the format is "sparse"`,
	matrix + "array pattern general":        "1: a pattern has no values",
	matrix + "coordinate pattern skew-symmetric":              "1: a pattern has no signs",
	general + "% only a comment":                              "2: the line after the comments must give the numbers of rows, columns, entries",
	general + "2 -2 1":                                        "2: the number of columns must be an integer",
	general + "3000000000 2 0":                                "2: the number of rows must be an integer from 0 to 2147483647",
	general + "2000000000 2000000000 0":                       "2: an array of shape [2000000000, 2000000000] is past the limit",
	general + "9 9 2000000000\n1 1 1":                         "2: this line announces 2000000000 entries",
	matrix + "array real general\n40000 40000\n1":             "2: this line announces 1600000000 entries",
	general + "2 2 2\n1 1 1\n":                                "3: the file ends after 1 of its 2 entries",
	general + "2 2 1\n1 1 1\n2 2 1":                           "4: the file goes on after the 1 entries",
	general + "2 2 1\n0 1 1":                                  "3: this entry is in row 0",
	general + "2 2 1\n1 3 1":                                  `3: the column must be an integer from 1 to 2, but is "3"`,
	general + "2 2 1\n1.5 1 1":                                "3: the row must be an integer",
	general + "2 2 1\n1 1":                                    "3: an entry is one line with a row, a column, a value",
	general + "2 2 1\n1 1 1 0":                                "3: an entry is one line",
	general + "2 2 1\n1 1 1,5":                                `3: "1,5" is not a number`,
	general + "2 2 1\n1 1 0x1p4":                              `3: "0x1p4" is not a number`,
	general + "2 2 1\n1 1 1e999":                              `3: "1e999" is too large`,
	matrix + "coordinate integer general\n2 2 1\n1 1 1.5":     `3: "1.5" is not an integer`,
	matrix + "coordinate pattern general\n2 2 1\n1 1 5":       "3: an entry of a pattern is a row and a column and no more",
	matrix + "coordinate real symmetric\n2 3 0":               "2: only a square matrix has a symmetry",
	matrix + "coordinate real symmetric\n2 2 2\n2 1 5\n1 2 5": "4: the first line declares a symmetry, so only one triangle is listed, but this entry mirrors that on line 3",
	matrix + "coordinate real skew-symmetric\n2 2 1\n1 1 5":   "3: a skew-symmetric matrix has zeros on its diagonal",
	matrix + "array real symmetric\n2 2\n1\n2\n2\n3":          "6: the file goes on after the 3 entries",
	matrix + "array real general\n2 2\n1 2\n3 4\n\n":          "3: an entry is one line with a value",
}

func packed(text string) []byte {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return out.Bytes()
}

func TestGoodFiles(t *testing.T) {
	for text, want := range good {
		for _, content := range [][]byte{[]byte(text), packed(text)} {
			if a, err := Read(content, 0); err != nil || fmt.Sprint(a.Shape, a.Dense().Data) != want {
				t.Errorf("%q gives %v %v (%v), want %s", text, a.Shape, a.Dense().Data, err, want)
			}
		}
	}
}

func TestBadFiles(t *testing.T) {
	for text, want := range bad {
		_, err := Read([]byte(text), 0)
		if fault, ok := errors.AsType[*Error](err); !ok || !strings.HasPrefix(fmt.Sprint(fault.Line, ": ", fault), want) {
			t.Errorf("%q gives %#v (%[2]v), want %s", text, err, want)
		}
	}
	if _, err := Read(packed(general+"1 1 0"+strings.Repeat("\n", 5000)), 4096); err == nil || !strings.Contains(err.Error(), "limit of 4 KiB") {
		t.Errorf("a file that unpacks past the limit: %v", err)
	}
}

func TestDeclaredSizesCostNothing(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	a, err := Read([]byte(matrix+"coordinate real symmetric\n90000000 90000000 1\n90000000 1 5"), 0)
	runtime.ReadMemStats(&after)
	if bytes := after.TotalAlloc - before.TotalAlloc; err != nil || a.At(89_999_999) != 5 || a.CountNonzeros() != 2 || bytes > 1<<20 {
		t.Errorf("got %v (%v) with %d bytes", a.Stored(), err, bytes)
	}
}

// FuzzRead writes whatever is accepted as a general matrix, and reads that back.
func FuzzRead(f *testing.F) {
	for _, files := range []map[string]string{good, bad} {
		for text := range files {
			f.Add([]byte(text))
		}
	}
	f.Add(packed(general + "9 9 1\n1 1 1"))
	f.Fuzz(func(t *testing.T, content []byte) {
		a, err := Read(content, 1<<20)
		if err != nil {
			return
		}
		rows, columns := a.Shape.Dim(0), max(a.Shape.Dim(1), 2-a.Shape.Rank())
		text := fmt.Appendln([]byte(general), rows, columns, a.CountNonzeros())
		for position, x := range a.Nonzeros {
			text = fmt.Appendln(text, position/columns+1, position%columns+1, x)
		}
		b, err := Read(text, 0)
		if err != nil || !slices.ContainsFunc(a.Stored(), math.IsNaN) && !array.Equal(a, b) {
			t.Errorf("it does not read back (%v) from\n%s", err, text)
		}
	})
}
