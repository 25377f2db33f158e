package sdpa_test

import (
	_ "embed"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/cone/sdpa"
	"github.com/cvxgo/cvxgo/solver"
)

//go:embed testdata/eigenvalue.dat-s
var sample string

// file writes a file from lines that are separated by semicolons.
func file(lines string) string { return strings.ReplaceAll(lines, ";", "\n") }

func mustRead(t *testing.T, text string) *sdpa.Problem {
	t.Helper()
	p, err := sdpa.Read(strings.NewReader(text), 0)
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return p
}

func written(t *testing.T, p *cone.Program) string {
	t.Helper()
	var text strings.Builder
	if err := sdpa.Write(&text, p); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestRead(t *testing.T) {
	a, _ := cone.NewMatrix(5, 2, []cone.Entry{
		{Row: 0, Col: 0, Value: -1}, {Row: 2, Col: 0, Value: -1}, {Row: 2, Col: 1, Value: 1}, {Row: 3, Col: 1, Value: -1}, {Row: 4, Col: 1, Value: 1},
	})
	want := &cone.Program{Q: []float64{1, 0}, A: a, B: []float64{-1, -2 * math.Sqrt2, 0, -1, 5},
		Cones: []cone.Cone{{Kind: cone.Semidefinite, Dim: 3}, {Kind: cone.Nonnegative, Dim: 2}}}
	for name, text := range map[string]string{
		"as saved":       sample,
		"Windows":        "\ufeff" + strings.ReplaceAll(sample, "\n", "\r\n"),
		"lower triangle": strings.Replace(sample, "0 1 1 2 2.0", "\n0,1,2,1,0.2D1 * a remark", 1),
		"long lists":     strings.NewReplacer("(2, -2)", "2\n-2", "{1.0, 0.0}", "+1\n\t0 = c").Replace(sample),
		"written":        written(t, want),
	} {
		if got := mustRead(t, text).Program; !reflect.DeepEqual(got, want) {
			t.Errorf("%s:\ngot  %+v\nwant %+v", name, got, want)
		}
	}
	p := mustRead(t, sample+file("*INTEGER;*2;* a remark;*1"))
	if got := fmt.Sprint(p.Duals([]float64{1, 2 * math.Sqrt2, 3, 4, 5}), p.Line, mustRead(t, written(t, p.Program)).Program.Integer); got != "[1 2 3 4 5] 5 [1]" {
		t.Errorf("got %s", got)
	}
}

func TestOtherConesAndObjectivesKeepTheirOptimum(t *testing.T) {
	// Minimize x² + y + z + 10 with x + y = 3, y ≥ |x − 1|, 2·z·1 ≥ x², and a row that is switched off.
	p, _ := cone.NewMatrix(3, 3, []cone.Entry{{Value: 2}})
	a, _ := cone.NewMatrix(7, 3, []cone.Entry{
		{Row: 0, Col: 0, Value: 1}, {Row: 0, Col: 1, Value: 1}, {Row: 1, Col: 0, Value: 1}, {Row: 2, Col: 1, Value: -1},
		{Row: 3, Col: 0, Value: -1}, {Row: 4, Col: 2, Value: -1}, {Row: 6, Col: 0, Value: -1},
	})
	program := &cone.Program{P: p, Q: []float64{0, 1, 1}, Offset: 10, A: a, B: []float64{3, math.Inf(1), 0, -1, 0, 1, 0}, Cones: []cone.Cone{
		{Kind: cone.Zero, Dim: 1}, {Kind: cone.Nonnegative, Dim: 1}, {Kind: cone.SecondOrder, Dim: 2}, {Kind: cone.RotatedSecondOrder, Dim: 3},
	}}
	linear := *program
	linear.P = cone.Matrix{}
	for given, want := range map[*cone.Program]float64{program: 13 - 1.0/6, &linear: 12.5, {Offset: 4}: 4} {
		result, err := solver.Solve(t.Context(), mustRead(t, written(t, given)).Program, solver.Settings{})
		if err != nil || result.Status != solver.Optimal || math.Abs(result.Objective-want) > 1e-6 {
			t.Errorf("got %+v, %v; want %g", result, err, want)
		}
	}
	program.Cones[3] = cone.Cone{Kind: cone.Exponential, Dim: 3}
	if err := sdpa.Write(new(strings.Builder), program); !strings.Contains(fmt.Sprint(err), "exponential cones; CBF holds those") {
		t.Errorf("got %v", err)
	}
}

func TestRefusals(t *testing.T) {
	const head = "2;2;2 -2;1 0;"
	for text, want := range map[string]string{
		" ":                              "the file is empty",
		"NAME x":                         `line 1: expected the number of variables, a whole number from 1 up, but found "NAME"`,
		"2;0":                            "line 2: expected the number of blocks",
		"2;2;2":                          "the file ends where a size for each block should follow",
		"2;2;2 0":                        "the size of block 2",
		"2;1;2 -2":                       "line 3: expected a size for each block, which ends before the -2",
		"2;1;99999999999999999999":       "over a billion entries",
		"2;1;2;1;0 1 1 1 1":              "line 5: expected a cost for each variable",
		"2;1;2;1 inf":                    "not finite",
		head:                             "cut short",
		head + "0 1 1 1":                 "line 5: expected a matrix, a block, a row, a column and a value",
		head + "0 1 1 1 1 5":             "as the sparse format has them",
		head + "3 1 1 1 1":               `the matrix is "3" but must be a whole number from 0 to 2`,
		head + "1 0 1 1 1":               `the block is "0"`,
		head + "1 1 3 1 1":               `the row is "3" but must be a whole number from 1 to 2`,
		head + "1 1 1 1.5 1":             `the column is "1.5"`,
		head + "1 2 1 2 1":               "block 2 is diagonal",
		head + "1 1 1 2 x":               "not a number",
		head + "1 1 1 2 1.7e308":         "too large",
		head + "1 1 1 2 1;1 1 2 1 1":     "line 6: this entry or its mirror image has a value already, on line 5",
		head + "1 1 1 1 1;*INTEGER;*3;*": `line 7: the integer variable is "3"`,
	} {
		if _, err := sdpa.Read(strings.NewReader(file(text)), 0); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q:\n got %v\nwant %s", text, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	defer solver.SetMemoryLimit(solver.SetMemoryLimit(200 << 20))
	f.Add(sample)
	f.Add(file("1;3;1 3 -1;2;1 2 3 1 4;*INTEGER;*1"))
	f.Fuzz(func(t *testing.T, text string) {
		p, err := sdpa.Read(strings.NewReader(text), 1<<20)
		if err != nil || len(p.Program.B) > 1e4 {
			return
		}
		if back := mustRead(t, written(t, p.Program)).Program; len(back.B) < len(p.Program.B) || len(back.Q) < len(p.Program.Q) {
			t.Errorf("%+v comes back as %+v", p.Program, back)
		}
	})
}
