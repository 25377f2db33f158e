package mps_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/cone/mps"
)

// describe writes the program with one item for the objective and one for each row.
func describe(text string) string {
	p, err := mps.Read(strings.NewReader(text), 0)
	if err != nil {
		return err.Error()
	}
	program := p.Program
	rows := make([]string, len(program.B))
	for j, name := range p.Columns {
		index, values := program.A.Column(j)
		for k, i := range index {
			rows[i] += fmt.Sprintf("%+g%s", values[k], name)
		}
	}
	for i, origin := range p.Origins {
		relation := "<="
		if first := program.Cones[0]; first.Kind == cone.Zero && i < first.Dim {
			relation = "="
		}
		if rows[i] += fmt.Sprint(relation, program.B[i]); !origin.Bound {
			rows[i] = p.Rows[origin.Index] + ":" + rows[i]
		}
	}
	return fmt.Sprintf("max=%v q=%v+%v P=%v %s", p.Maximize, program.Q, program.Offset, program.P.Values, strings.Join(rows, " "))
}

const fixed = `* a comment
NAME          TWO WORDS
ROWS
 N  COST
 N  OTHER
 G  MY ROW
 E  SUM
COLUMNS
    X 1       COST               1.5   MY ROW             2.0
              SUM                 1.   OTHER                9
    Y         SUM              1.D+0
RHS
              COST                -7   MY ROW               4
              SUM                  3
    SECOND    SUM                 99
BOUNDS
 UP           X 1                  8
 MI           Y
ENDATA
`

func TestFixedFormat(t *testing.T) {
	const want = "max=false q=[1.5 0]+7 P=[] SUM:+1X 1+1Y=3 MY ROW:-2X 1<=-4 -1X 1<=0 +1X 1<=8"
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	fmt.Fprint(w, fixed)
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{fixed, "\ufeff" + strings.ReplaceAll(fixed, "\n", "\r\n"), packed.String()} {
		if got := describe(text); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

// free is a problem in the variables x and y, with more sections at its end.
func free(rowType, more string) string {
	return "NAME t\nROWS\n N c\n " + rowType + " r\nCOLUMNS\n x c 1 r 1\n\ty\tc\t2\nRHS\n rhs r 10\n" + more + "\nENDATA"
}

func TestFreeFormat(t *testing.T) {
	const yFree = "BOUNDS\n FR b y\n"
	for text, want := range map[string]string{
		free("G", "RANGES\n s r -3"):                      "r:-1x<=-10 r:+1x<=13 -1x",
		free("L", "RANGES\n s r -3"):                      "r:-1x<=-7 r:+1x<=10 -1x",
		free("E", "RANGES\n s r 3"):                       "r:-1x<=-10 r:+1x<=13 -1x",
		free("E", "RANGES\nRANGES r -3"):                  "r:-1x<=-7 r:+1x<=10 -1x",
		free("L", "RANGES\n r 0"):                         "r:+1x=10 -1x",
		free("L", "RANGES\n r 1e30"):                      "P=[] r:+1x<=10 -1x",
		free("N", yFree+" UP b x -2"):                     "P=[] +1x<=-2",
		free("N", yFree+" UP b x -2\n LO b x -5"):         "P=[] -1x<=5 +1x<=-2",
		free("N", yFree+" LO b x -1e30\n UP b x 4"):       "P=[] +1x<=4",
		free("N", yFree+" UP b x 4\n MI b x 0"):           "P=[] +1x<=4",
		free("N", yFree+" FX b x 4\n FX other x 5"):       "P=[] +1x=4",
		free("N", "bounds\n fr y\n up x Infinity"):        "P=[] -1x<=0",
		free("L", "QUADOBJ\n x x 2\n y x 1\n y y 3"):      "P=[2 1 3]",
		free("L", "QMATRIX\n x x 2 y 1\n y x 1\n y y 3"):  "P=[2 1 3]",
		free("L", "ENDATA\nNAME t\nQSECTION c\n x x 2"):   "P=[2]",
		free("L", "OBJSENSE\n MAX\nQUADOBJ\n x x -2"):     "max=true q=[-1 -2]+0 P=[2]",
		"OBJSENSE MAXIMIZE\n" + free("L", " rhs c 5"):     "max=true q=[-1 -2]+5",
		"OBJNAME r\n" + free("N", ""):                     "q=[1 0]+-10",
		free("L", "COLUMNS\n z r 1 $ a remark\n x2 c 1 "): "r:+1x+1z<=10",
	} {
		if got := describe(text); !strings.Contains(got, want) {
			t.Errorf("%q:\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"":            "the file is empty",
		"hello world": `line 1: "hello" is not a section`,
		strings.TrimSuffix(free("L", ""), "ENDATA"):    "without ENDATA",
		strings.Replace(fixed, "  8", " 8x", 1):        `line 17: "8x" is not a number`,
		free("Q", ""):                                  `line 4: the row type is "Q"`,
		free("L", "ROWS\n L r"):                        "line 11: the row \"r\" is declared twice, here and on line 4",
		free("L", "BOUND\n UP b x 1"):                  "line 10: \"BOUND\" is not a section of an MPS file; did you mean BOUNDS?",
		free("L", " rhs nowhere 1"):                    `line 10: the row "nowhere" is not in ROWS`,
		free("L", " rhs r"):                            `line 10: the row "r" has no value`,
		free("L", " rhs r 11"):                         "two values in RHS",
		free("L", "COLUMNS\n x r 2"):                   "line 11: the column \"x\" has two values in row \"r\", here and on line 6",
		free("L", "COLUMNS\n z r nan"):                 `"nan" is not a number`,
		free("L", "COLUMNS\n z r 1e999"):               "not finite",
		free("L", "COLUMNS\n M 'MARKER' 'INTORG'"):     "line 11: integer variables",
		free("L", "BOUNDS\n BV b x"):                   "integer variables (bound type BV)",
		free("L", "BOUNDS\n SC b x 1"):                 "semi-continuous",
		free("L", "BOUNDS\n UP b z 1"):                 `the column "z" is not in COLUMNS`,
		free("L", "BOUNDS\n LO b x 1e30"):              "line 11: \"x\" has a lower limit of +infinity",
		free("L", "SOS\n S1 SOS s 1"):                  "special ordered sets",
		free("L", "QCMATRIX r\n x x 1"):                "quadratic constraints",
		free("L", "QSECTION r\n x x 1"):                "quadratic constraints",
		free("L", "QUADOBJ\n x x 1\n x y 2\n y y 1"):   "not convex",
		free("L", "OBJSENSE MAX\nQUADOBJ\n x x 1"):     "line 12: the problem is not convex",
		free("L", "QUADOBJ\n x y 1\n y x 1"):           "given twice",
		free("L", "QMATRIX\n x x 1\n x y 0.5\n y y 1"): "line 12: QMATRIX lists both triangles",
	} {
		if got := describe(text); !strings.Contains(got, want) {
			t.Errorf("%q:\n got %s\nwant %s", text, got, want)
		}
	}
	if _, err := mps.Read(strings.NewReader(fixed), 100); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("past the size limit: got %v", err)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(fixed)
	f.Add(free("E", "RANGES\n s r 3\nBOUNDS\n UP b x -2\n FR y\nOBJSENSE MAX\nQMATRIX\n x x -2 y 1\n y x 1\n y y -3"))
	f.Fuzz(func(t *testing.T, text string) {
		p, err := mps.Read(strings.NewReader(text), 1<<20)
		if err == nil && (len(p.Origins) != len(p.Program.B) || len(p.Columns) != len(p.Program.Q)) {
			t.Errorf("the names do not fit the program: %+v", p)
		}
	})
}
