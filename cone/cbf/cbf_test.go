package cbf_test

import (
	"bytes"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/cone/cbf"
)

// file writes a file from lines that are separated by semicolons.
func file(lines string) string { return strings.ReplaceAll("VER;3;"+lines, ";", "\n") }

func mustRead(t *testing.T, text string) *cbf.Problem {
	t.Helper()
	p, err := cbf.Read(strings.NewReader(text), 0)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

var sample = file("# a comment;POWCONES;1 2;2;1;3;OBJSENSE;MAX;VAR;5 3;L+ 1;F 1;@0:POW 3;INT;3;4;1;4;CON;6 4;L- 1;F 1;L= 1;EXP 3;" +
	"OBJACOORD;1;1 2;OBJBCOORD;7;ACOORD;5;5 1 4;0 0 2;1 0 9;2 1 3;3 0 1 # first;BCOORD;2;4 1;0 -5")

func TestRead(t *testing.T) {
	p := mustRead(t, sample)
	a, _ := cone.NewMatrix(9, 5, []cone.Entry{
		{Row: 0, Col: 0, Value: 2}, {Row: 1, Col: 1, Value: -3}, {Row: 2, Col: 1, Value: -4}, {Row: 4, Col: 0, Value: -1},
		{Row: 5, Col: 0, Value: -1}, {Row: 6, Col: 2, Value: -1}, {Row: 7, Col: 3, Value: -1}, {Row: 8, Col: 4, Value: -1},
	})
	want := &cone.Program{Q: []float64{0, -2, 0, 0, 0}, Offset: -7, Integer: []int{1, 4}, A: a, B: []float64{5, 0, 0, 1, 0, 0, 0, 0, 0}, Cones: []cone.Cone{
		{Kind: cone.Nonnegative, Dim: 1}, {Kind: cone.Zero, Dim: 1}, {Kind: cone.Exponential, Dim: 3},
		{Kind: cone.Nonnegative, Dim: 1}, {Kind: cone.Power, Dim: 3, Alpha: 0.25},
	}}
	if !reflect.DeepEqual(p.Program, want) || !p.Maximize {
		t.Errorf("got  %+v\nwant %+v", p.Program, want)
	}
	if got := fmt.Sprint(p.Duals([]float64{1, 2, 3, 4, 5, 6, 7, 8, 9})); got != "[-1 0 2 5 4 3]" {
		t.Errorf("got duals %s", got)
	}
	if got := fmt.Sprint(p.Origins[1:6]); got != "[{2 false 25} {3 false 26} {3 false 26} {3 false 26} {0 true 13}]" {
		t.Errorf("got origins %s", got)
	}
}

var withMatrices = file("OBJSENSE;MIN;PSDVAR;2;1;2;VAR;2 2;F 1;L+ 1;PSDCON;2;1;2;CON;1 1;L= 1;OBJFCOORD;2;1 1 0 3;0 0 0 8;" +
	"FCOORD;2;0 1 0 1 0.5;0 1 1 1 4;ACOORD;1;0 1 5;HCOORD;2;1 1 1 0 0.7;0 0 0 0 6;DCOORD;2;1 0 1 0.1;1 1 1 9")

func TestReadMatrices(t *testing.T) {
	p, root := mustRead(t, withMatrices), math.Sqrt2
	// The variables are x₀, x₁, a matrix of order 1, and entries (0, 0), (1, 0) and (1, 1) of another.
	a, _ := cone.NewMatrix(10, 6, []cone.Entry{
		{Row: 0, Col: 1, Value: -5}, {Row: 0, Col: 4, Value: -1}, {Row: 0, Col: 5, Value: -4},
		{Row: 1, Col: 0, Value: -6}, {Row: 3, Col: 1, Value: -0.7 * root}, {Row: 5, Col: 1, Value: -1},
		{Row: 6, Col: 2, Value: -1}, {Row: 7, Col: 3, Value: -1}, {Row: 8, Col: 4, Value: -root}, {Row: 9, Col: 5, Value: -1},
	})
	one, two := cone.Cone{Kind: cone.Semidefinite, Dim: 1}, cone.Cone{Kind: cone.Semidefinite, Dim: 3}
	want := &cone.Program{Q: []float64{0, 0, 8, 0, 6, 0}, A: a, B: []float64{0, 0, 0, 0.1 * root, 9, 0, 0, 0, 0, 0},
		Cones: []cone.Cone{{Kind: cone.Zero, Dim: 1}, one, two, {Kind: cone.Nonnegative, Dim: 1}, one, two}}
	if !reflect.DeepEqual(p.Program, want) || p.Variables != 6 {
		t.Errorf("got  %+v\nwant %+v", p.Program, want)
	}
	if got := fmt.Sprint(p.Duals([]float64{1, 2, 3, 4 * root, 5, 6, 7, 8, 9, 10})); got != "[1 2 3 4 5]" {
		t.Errorf("got duals %s", got)
	}
	var sections []string
	for row, origin := range p.Origins {
		sections = append(sections, fmt.Sprint(p.Section(row), origin.Index))
	}
	if got := fmt.Sprint(sections); got != "[CON0 PSDCON0 PSDCON1 PSDCON1 PSDCON1 VAR1 PSDVAR0 PSDVAR1 PSDVAR1 PSDVAR1]" {
		t.Errorf("got origins %s", got)
	}
	var written strings.Builder
	const tail = "HCOORD;6;0 0 0 0 6;1 1 1 0 0.7;2 2 0 0 1;3 3 0 0 1;3 4 1 0 1;3 5 1 1 1;;DCOORD;2;1 1 0 0.1;1 1 1 9;"
	if err := cbf.Write(&written, p.Program, false); err != nil || !strings.HasSuffix(strings.ReplaceAll(written.String(), "\n", ";"), tail) {
		t.Errorf("got %s, %v", &written, err)
	}
}

func TestWrittenFileReadsBackTheSame(t *testing.T) {
	first := mustRead(t, sample)
	var written bytes.Buffer
	if err := cbf.Write(&written, first.Program, true); err != nil {
		t.Fatal(err)
	}
	if second := mustRead(t, written.String()); !reflect.DeepEqual(second.Program, first.Program) || !second.Maximize {
		t.Errorf("got %+v from\n%s", second.Program, &written)
	}
}

func TestWriteQuadraticAndSwitchedOffRow(t *testing.T) {
	p, _ := cone.NewMatrix(1, 1, []cone.Entry{{Value: 4}})
	a, _ := cone.NewMatrix(1, 1, []cone.Entry{{Value: 1}})
	program := &cone.Program{P: p, Q: []float64{3}, A: a, B: []float64{math.Inf(1)}, Cones: []cone.Cone{{Kind: cone.Nonnegative, Dim: 1}}}
	var written bytes.Buffer
	err := cbf.Write(&written, program, false)
	const want = "VER;1;;OBJSENSE;MIN;;VAR;2 1;F 2;;CON;3 1;QR 3;;OBJACOORD;2;0 3;1 1;;ACOORD;2;0 1 1;2 0 2;;BCOORD;1;1 1;"
	if got := strings.ReplaceAll(written.String(), "\n", ";"); got != want || err != nil {
		t.Errorf("got %s, %v", got, err)
	}
	program.P.Values[0] = -4
	if err := cbf.Write(&written, program, false); err == nil {
		t.Error("a concave objective was written")
	}
}

func TestNoVariablesAndSmallLetters(t *testing.T) {
	p := mustRead(t, file("objsense;min;con;1 1;l+ 1;OBJBCOORD;4;BCOORD;1;0 2")).Program
	if len(p.Q) != 0 || p.Offset != 4 || fmt.Sprint(p.B) != "[2]" {
		t.Errorf("got %+v", p)
	}
}

func TestRefusals(t *testing.T) {
	const head = "OBJSENSE;MIN;VAR;2 1;F 2;"
	for text, want := range map[string]string{
		"":                              "the file is empty",
		"NAME x":                        "line 1: a CBF file starts with VER",
		"VER\n9":                        "version \"9\"",
		file("OBJSENSE;MIN"):            "cut short",
		file("VAR;1 1;F 1"):             "without OBJSENSE",
		file(head + "INT;1;2"):          "line 10: variable 2 is out of range",
		file(head + "INT;2;0;CON"):      "INT has fewer lines than it declares",
		file("INT;1;0"):                 "VAR must come before INT",
		file(head + "PSDVAR;1;0"):       "line 10: a matrix of PSDVAR must have an order of at least 1",
		file(head + "PSDCON;1;100000"):  "over a billion entries",
		file(head + "DCOORD;1;0 0 0 1"): "PSDCON must come before DCOORD",
		file(head + "PSDCON;1;2;HCOORD;1;0 2 0 0 1"):          "variable 2 is out of range",
		file(head + "PSDCON;1;2;HCOORD;1;0 0 0 2 1"):          "column of the matrix 2 is out of range: PSDCON declares 2",
		file(head + "PSDVAR;1;2;FCOORD;1;0 0 0 0 1"):          "CON must come before FCOORD",
		file(head + "PSDVAR;1;2;OBJFCOORD;1;1 0 0 1"):         "matrix 1 is out of range",
		file(head + "PSDVAR;1;2;OBJFCOORD;1;0 0 1"):           "expected a matrix, a place in it and a value",
		file(head + "PSDVAR;1;2;OBJFCOORD;1;0 0 0 x"):         "not a number",
		file(head + "PSDVAR;1;2;OBJFCOORD;2;0 1 0 1;0 0 1 1"): "line 14: this place in OBJFCOORD, or its mirror image, has a value already, on line 13",
		file(head + "CHANGE"):                                 "CHANGE",
		file(head + "ACORD"):                                  "did you mean ACOORD?",
		file(head + "VAR"):                                    "VAR stands twice, here and on line 5",
		file(head + "CON;2 1;L+ 1"):                           "line 9: CON declares a size of 2, but its cones add up to 1",
		file(head + "CON;2 1;EXP 2"):                          "has size 3",
		file(head + "CON;3 1;@0:POW 3"):                       "needs list 0 of POWCONES",
		file(head + "CON;3 1;CUBE 3"):                         `the cone "CUBE" is not supported`,
		file(head + "CON;-1 1"):                               `"-1" is not a count`,
		file(head + "CON;2000000000 1"):                       "limit",
		file(head + "CON;99999999999999999999 1"):             "limit",
		file(head + "BCOORD;1;0 1"):                           "CON must come before BCOORD",
		file(head + "OBJACOORD;1;2 1"):                        "line 10: variable 2 is out of range",
		file(head + "OBJACOORD;1;0 inf"):                      "not finite",
		file(head + "OBJACOORD;2;0 1"):                        "cut short",
		file(head + "OBJACOORD;2;0 1;CON"):                    "fewer lines than it declares",
		file(head + "OBJACOORD;1;0 1;1 1"):                    "more lines than it declares",
		file(head + "OBJACOORD;2;0 1;0 2"):                    "line 11: this place in OBJACOORD has a value already, on line 10",
		file("POWCONES;1 2;2;1;-1"):                           "must be positive",
	} {
		if _, err := cbf.Read(strings.NewReader(text), 0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q:\n got %v\nwant %s", text, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(sample)
	f.Add(withMatrices)
	f.Add(file("POW*CONES;1 3;3;1;2;3;OBJSENSE;MIN;VAR;10 3;@0:POW* 5;EXP* 3;QR 2"))
	f.Fuzz(func(t *testing.T, text string) {
		p, err := cbf.Read(strings.NewReader(text), 1<<20)
		if err != nil {
			return
		}
		var written bytes.Buffer
		if err := cbf.Write(&written, p.Program, p.Maximize); err != nil || len(p.Origins) != len(p.Program.B) {
			t.Errorf("a program that was read cannot be written: %v", err)
		}
	})
}

func TestEachKindOfConeSurvivesTheRoundTrip(t *testing.T) {
	for kind := cone.Kind(0); !strings.HasPrefix(kind.String(), "Kind("); kind++ {
		a, err := cone.NewMatrix(3, 1, []cone.Entry{{Row: 0, Col: 0, Value: 1}})
		if err != nil {
			t.Fatal(err)
		}
		var text strings.Builder
		program := &cone.Program{Q: []float64{1}, A: a, B: []float64{1, 2, 3}, Cones: []cone.Cone{{Kind: kind, Dim: 3, Alpha: 0.25}}}
		if err := cbf.Write(&text, program, false); err != nil {
			t.Fatal(kind, err)
		}
		if got := mustRead(t, text.String()).Program.Cones; len(got) != 1 || got[0].Kind != kind {
			t.Errorf("a %v cone comes back as %v", kind, got)
		}
	}
}
