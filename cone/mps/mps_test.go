package mps_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/cone/internal/mpstest"
	"github.com/cvxgo/cvxgo/cone/mps"
)

func read(text string) string { return mpstest.Describe(mps.Read(strings.NewReader(text), 0)) }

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
	const want = `max=false [X 1 Y] q=[1.5 0]+7 P=[] SUM:+1X 1+1Y=3 MY ROW:-2X 1<=-4 -1X 1<=0 +1X 1<=8 [line 15: only the first RHS set`
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	fmt.Fprint(w, fixed)
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{fixed, "\ufeff" + strings.ReplaceAll(fixed, "\n", "\r\n"), packed.String()} {
		if got := read(text); !strings.HasPrefix(got, want) {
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
		free("G", "RANGES\n s r -3"):                                              "r:-1x<=-10 r:+1x<=13 -1x",
		free("L", "RANGES\n s r -3"):                                              "r:-1x<=-7 r:+1x<=10 -1x",
		free("E", "RANGES\n s r 3"):                                               "r:-1x<=-10 r:+1x<=13 -1x",
		free("E", "RANGES\nRANGES r -3"):                                          "r:-1x<=-7 r:+1x<=10 -1x",
		free("L", "RANGES\n r 0"):                                                 "r:+1x=10 -1x",
		free("L", "RANGES\n r 1e30"):                                              "P=[] r:+1x<=10 -1x",
		free("N", yFree+" UP b x -2"):                                             "P=[] +1x<=-2",
		free("N", yFree+" UP b x -2\n LO b x -5"):                                 "P=[] -1x<=5 +1x<=-2",
		free("N", yFree+" LO b x -1e30\n UP b x 4"):                               "P=[] +1x<=4",
		free("N", yFree+" UP b x 4\n MI b x 0"):                                   "P=[] +1x<=4",
		free("N", yFree+" FX b x 4\n FX other x 5"):                               "P=[] +1x=4",
		free("N", "bounds\n fr y\n up x Infinity"):                                "P=[] -1x<=0",
		free("L", "QUADOBJ\n x x 2\n y x 1\n y y 3"):                              "P=[2 1 3]",
		free("L", "QMATRIX\n x x 2 y 1\n y x 1\n y y 3"):                          "P=[2 1 3]",
		free("L", "ENDATA\nNAME t\nQSECTION c\n x x 2"):                           "P=[2]",
		free("L", "OBJSENSE\n MAX\nQUADOBJ\n x x -2"):                             "max=true [x y] q=[-1 -2]+0 P=[2]",
		"OBJSENSE MAXIMIZE\n" + free("L", " rhs c 5"):                             "max=true [x y] q=[-1 -2]+5",
		"OBJNAME r\n" + free("N", ""):                                             "q=[1 0]+-10",
		free("N", yFree+" LO b x -1e20\n UP b x 9e19"):                            "P=[] +1x<=9e+19",
		free("L", "RANGES\n r 1e20"):                                              "P=[] r:+1x<=10 -1x",
		free("L", " rhs c 1e20"):                                                  "+-1e+20",
		free("L", "COLUMNS\n M 'MARKER' 'INTORG'\n M MARKER INTEND\n z r 1\nSOS"): "r:+1x+1z<=10",
		"\n*SENSE:Maximize\n" + free("L", ""):                                     "max=true [x y] q=[-1 -2]",
		"*SENSE:Minimize\n" + free("L", ""):                                       "max=false",
		"*SENSE:Maximize\nOBJSENSE MIN\n" + free("L", ""):                         "max=false",
		free("L", "*SENSE:Maximize"):                                              "max=false",
		free("L", "COLUMNS\n z r 1 $ a remark\n x2 c 1 "):                         "r:+1x+1z<=10",
	} {
		if got := read(text); !strings.Contains(got, want) {
			t.Errorf("%q:\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestIntegers(t *testing.T) {
	const marked = "COLUMNS\n M 'MARKER' 'INTORG'\n z r 1\n M 'MARKER' 'INTEND'\n w r 1\nBOUNDS\n FR b x\n FR b y\n FR b w\n"
	for bounds, want := range map[string]string{
		"":                    `<=10 -1z<=0 +1z<=1 [line 11: the integer "z" has no bounds, and is taken as 0 or 1; some readers take it as 0 or more, which the bound type PL says] int:z`,
		" PL b z":             "<=10 -1z<=0 [] int:z",
		" LO b z 0":           "<=10 -1z<=0 [] int:z",
		" LI b z 2":           "<=10 -1z<=-2 [] int:z",
		" MI b z":             "<=10 [] int:z",
		" UP b z 7":           "<=10 -1z<=0 +1z<=7 [] int:z",
		" FR b z\n BV b x":    "<=10 -1x<=0 +1x<=1 [] int:x int:z",
		" FR b z\n UI b w 3":  "<=10 +1w<=3 [] int:z int:w",
		" FR b z\n LI b y -3": "<=10 -1y<=3 [] int:y int:z",
	} {
		if got := read(free("L", marked+bounds)); !strings.HasSuffix(got, want) {
			t.Errorf("%q:\n got %s\nwant %s", bounds, got, want)
		}
	}
}

func TestNotes(t *testing.T) {
	for more, want := range map[string][2]string{
		"":                       {"r:+1x<=10", "[]"},
		" other r 5\n third r 6": {"r:+1x<=10", `[line 10: only the first RHS set, "rhs", counts, so the set "other"`},
		"RANGES\n a r 1\n b r 2": {"r:-1x<=-9", "line 12: only the first RANGES set"},
		"BOUNDS\n UP a x 1\n UP b y 2\n UP b z 2": {"q=[1 2]", "line 12: only the first BOUNDS set"},
		"BOUNDS\n UP b X 3\n FR b w":              {"-1X<=0 +1X<=3", `line 11: "X" is in no row, and is taken as one more variable, as are 1 more; did you mean "x"?`},
		"BOUNDS\n UP b y -1":                      {"-1x<=0 +1y<=-1", `line 11: "y" has a negative upper bound`},
		"QUADOBJ\n z z 2":                         {"q=[1 2 0]+0 P=[2]", `"z" is in no row`},
		"QUADOBJ\n x x 2\n x x 3":                 {"P=[5]", "line 12: the entry (\"x\", \"x\") of Q is also on line 11"},
		"QUADOBJ\n x x 9 y 1\n y x 2 y 9":         {"P=[9 3 9]", "added up"},
		"QMATRIX\n x x 9 y 1\n x y 2\n y x 3 y 9": {"P=[9 3 9]", "added up"},
		"QMATRIX\n x x 1\nQUADOBJ\n x x 2":        {"P=[3]", "added up"},
	} {
		p, err := mps.Read(strings.NewReader(free("L", more)), 0)
		if got := read(free("L", more)); err != nil || !strings.Contains(got, want[0]) {
			t.Errorf("%q:\n got %s\nwant %s", more, got, want[0])
		} else if notes := fmt.Sprint(p.Notes); !strings.Contains(notes, want[1]) || len(p.Notes) > 1 {
			t.Errorf("%q:\n got %s\nwant %s", more, notes, want[1])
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
		free("L", "COLUMNS\n M 'MARKER' 'SOSORG'"):     "the marker",
		free("L", "BOUNDS\n UP b x 3\n FR b"):          "line 12: this bound of the set",
		free("L", "BOUNDS\n SC b x 1"):                 "semi-continuous",
		free("L", "BOUNDS\n LO b x 1e30"):              "line 11: \"x\" has a lower limit of +infinity",
		free("L", "SOS\n S1 SOS s 1"):                  "special ordered sets",
		free("L", "QCMATRIX r\n x x 1"):                "quadratic constraints",
		free("L", "QSECTION r\n x x 1"):                "quadratic constraints",
		free("L", "QUADOBJ\n x x 1\n x y 2\n y y 1"):   "not convex",
		free("L", "OBJSENSE MAX\nQUADOBJ\n x x 1"):     "line 12: the problem is not convex",
		free("L", "QUADOBJ\n x y 1\n y x 1"):           "given twice",
		free("L", "QMATRIX\n x x 1\n x y 0.5\n y y 1"): "line 12: QMATRIX lists both triangles",
	} {
		if got := read(text); !strings.Contains(got, want) {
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
