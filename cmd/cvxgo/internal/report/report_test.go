package report

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/dsl/model"
)

func TestRounded(t *testing.T) {
	for v, want := range map[float64]string{
		0: "0", 0.5: "0.5", -123.4564: "-123.456", -123456.7: "-123,457", 25521.04: "25,521", 1234567.8: "1,234,568",
		999.9999999: "1,000", 0.000123456789: "0.000123457", -5.6e-9: "-5.6e-09", math.Inf(-1): "-inf", math.Inf(1): "inf",
	} {
		if got := Rounded(v, 6); got != want {
			t.Errorf("%g: got %s, want %s", v, got, want)
		}
	}
}

func TestJSONIsExactAndValid(t *testing.T) {
	const nasty = "a\"\\\x1b[31m\u202e\u009b😀"
	r := Stopped("inaccurate")
	r.Variables = []model.Named{{Name: "x", Value: model.Value{Shape: []int{2, 2}, Numbers: []float64{0.1 + 0.2, 1e-300, math.NaN(), -1e21}, Labels: [][]string{{nasty, "b"}, nil}}}}
	r.Outputs = []model.Named{{Name: "empty", Value: model.Value{Shape: []int{2, 0}}}, {Name: "word", Value: model.Value{Strings: []string{"yes"}}}}
	var got struct {
		Objective *float64
		Variables map[string][][]*float64
		Outputs   struct {
			Empty [][]float64
			Word  string
		}
		Labels map[string][][]string
	}
	content := r.JSON()
	if err := json.Unmarshal(content, &got); err != nil || strings.ContainsAny(string(content), "\x1b\u202e\u009b") {
		t.Fatalf("%v in %s", err, content)
	}
	x := got.Variables["x"]
	if got.Objective != nil || *x[0][0] != 0.1+0.2 || *x[0][1] != 1e-300 || x[1][0] != nil || *x[1][1] != -1e21 ||
		fmt.Sprint(got.Outputs) != "{[[] []] yes}" || !reflect.DeepEqual(got.Labels, map[string][][]string{"x": {{nasty, "b"}, nil}}) {
		t.Errorf("got %s", content)
	}
}

func TestTables(t *testing.T) {
	labels := [][]string{{"金", "bo\x1bnds"}}
	got, shortened := Arrays([]model.Named{
		{Name: "x", Value: model.Value{Shape: []int{2}, Numbers: []float64{1200.5, 0}, Labels: labels}},
		{Name: "risk", Value: model.Value{Numbers: []float64{0.25}}},
		{Name: "y", Value: model.Value{Shape: []int{2}, Numbers: []float64{-0.125, 3}, Labels: labels}},
		{Name: "m", Value: model.Value{Shape: []int{1, 2}, Numbers: []float64{1, 2}}},
	}, Style{})
	const want = `  risk  0.25

                   x       y
  金         1,200.5  -0.125
  bo\x1bnds      0     3

  m (1 × 2)
     0  1
  0  1  2
`
	if got != want || shortened {
		t.Errorf("got\n%s", got)
	}
}

func TestLongTablesAreShortenedAndMarked(t *testing.T) {
	ramp, sparse := make([]float64, 3000), make([]float64, 500)
	for i := range ramp {
		ramp[i] = float64(i + 1)
	}
	sparse[321] = 7
	r := Result{Status: "time_limit", Variables: []model.Named{
		{Name: "m", Value: model.Value{Shape: []int{50, 60}, Numbers: ramp}}, {Name: "x", Value: model.Value{Shape: []int{500}, Numbers: sparse}},
	}}
	short, full := r.Text(Style{}), r.Text(Style{Full: true})
	for _, want := range []string{"best point so far", "31 rows left out", "more columns left out", "321  7", "499 rows of zeros", "--full"} {
		if !strings.Contains(short, want) {
			t.Errorf("no %q in\n%s", want, short)
		}
	}
	if strings.Contains(full, "left out") || !strings.Contains(full, "3,000") {
		t.Errorf("the full text is not whole:\n%s", full)
	}
}

func TestErrorIsColouredAndHarmless(t *testing.T) {
	m := Message{File: "m.cvx", Line: 1, Column: 2, Excerpt: "bad\n 1 | x^\a\n   |  ^ here"}
	const want = "\x1b[1mm.cvx:1:2:\x1b[0m bad\n 1 | x^\\a\n   |  \x1b[1;31m^ here\x1b[0m\n"
	if got := m.Render("", Style{Colour: true}); got != want {
		t.Errorf("got %q", got)
	}
}

func TestCSVFiles(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	r := Result{Status: StatusOptimal, Objective: 1.5,
		Variables: []model.Named{
			{Name: "x", Value: model.Value{Shape: []int{3}, Numbers: []float64{1, -2, 3}, Labels: [][]string{{"=1+1", "a,b", "-5"}}}},
			{Name: "X", Value: model.Value{Shape: []int{2, 2}, Numbers: []float64{1, 2, 3, 4}, Labels: [][]string{nil, {"p", "q"}}}},
		},
		Outputs: []model.Named{{Name: "cube", Value: model.Value{Shape: []int{2, 1, 2}, Numbers: []float64{1, 2, 3, 4}}}},
		Duals:   []model.Named{{Name: "x", Value: model.Value{Shape: []int{2}, Numbers: []float64{math.NaN(), 1}}}},
	}
	if err := r.WriteDir(dir); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{
		"x": ",x\n'=1+1,1\n\"a,b\",-2\n-5,3\n", "X-2": "p,q\n1,2\n3,4\n", "cube": "0,0,1,2\n1,0,3,4\n",
		"dual_x": "x\nNaN\n1\n", "summary": "status,objective\noptimal,1.5\n",
	} {
		if got, err := os.ReadFile(filepath.Join(dir, name+".csv")); string(got) != want {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestFractionsAreWrittenAsStrconvWritesThem(t *testing.T) {
	values := []float64{0.5, 0.25, 1e-4, 0.001, math.Nextafter(1, 0)}
	for v := 1e-4; v < 1; v *= 1.037 {
		values = append(values, v, -v)
	}
	for _, v := range values {
		if got, want := string(AppendNumber(nil, v)), strconv.FormatFloat(v, 'f', -1, 64); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
