package lp_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/cone/internal/mpstest"
	"github.com/cvxgo/cvxgo/cone/lp"
	"github.com/cvxgo/cvxgo/cone/mps"
	"github.com/cvxgo/cvxgo/internal/memory"
)

// read takes a bar in the text as the end of a line.
func read(text string) string {
	return mpstest.Describe(lp.Read(strings.NewReader(strings.ReplaceAll(text, "|", "\n")), 0))
}

// spellings state one problem, in the manner of several writers and of people.
var spellings = []string{
	`\ENCODING=ISO-8859-1|\Problem name: a||Maximize| obj: 3 x + 2 y + [ - 2 x ^2 + 2 x * y - 4 y ^2 ] / 2 + 7|Subject To| c1: x + y <= 4| c2: x - y >= -1|Bounds| 0 <= x <= 3|      y Free|End|`,
	`\* Source Pyomo model name=unknown *\||max |o:|+3 x|+2 y|+ [|-2 x ^ 2|+2 x * y|-4 y ^ 2|] / 2|+7||s.t.||c1:|+1 x|+1 y|<= 4||c2:|+1 x|-1 y|>= -1||bounds|   0 <= x <= 3|   -inf <= y <= +inf|end`,
	`max| obj: +3 x +2 y +7 + [ -2 x * x +1 x * y +1 y * x -4 y * y ]/2|st| c1: +1 x +1 y <= +4| c2: +1 x -1 y >= -1|bounds| x <= 3| -1e+30 <= y <= 1e20|bin|gen|semi|end`,
	`maximize|obj: 7 + 3 x + 2 y + [ -2 x ^ 2 + 2 x * y + -4 y ^ 2 ]/2|subject to|c1: 1 x + 1 y <= 4|c2: 1 x + -1 y >= -1|Bounds|3 >= x >= 0|y >= -infinity|Semi-Continuous|SOS|End`,
	`MAXIMISE 3x+2y-[2x^2-2x*y]/2+7-[4y^2]/2.0 SUCH THAT x+y=<4|x-y=>-1 BOUND x<3 y FREE END`,
	"Maximize:| x + 2 * x + .2e1y + 7 + [2 x*y \\ cross| - 2 x^2 - 4 y^2] / 2|Subject To:|c1 : x +\u00a0y + 1 ≤ 5|Lazy Constraints|x − y ≥ −1|Bounds:|x <= 9|x <= 3|y free|End",
}

func TestSpellings(t *testing.T) {
	const want = "max=true [x y] q=[-3 -2]+-7 P=[2 -1 4] c1:+1x+1y<=4 c2:-1x+1y<=1 -1x<=0 +1x<=3 []"
	for _, text := range spellings {
		if got := read(text); got != want {
			t.Errorf("%q:\n got %s\nwant %s", text, got, want)
		}
	}
}

func rows(text string) string { return "min x|st|" + text + "|end" }

func TestReadings(t *testing.T) {
	for text, want := range map[string]string{
		"min|obj:|st|end":                                                     "max=false [] q=[]+0",
		"min|st|c: x >= 1|end":                                                "q=[0]+0 P=[] c:-1x<=-1",
		"min 5|st|x = 1|end":                                                  "q=[0]+5",
		"min 2e + 3e1 e1 + 2e-1x|end":                                         "[e e1 x] q=[2 30 0.2]",
		"min x[a-b,1]+x(-1)+x_('a',_1)+~r.é|end":                              "[x[a-b,1] x(-1) x_('a',_1) ~r.é]",
		"min [x[1]^2+x[1]*x[2]+x[2]^2]/2|end":                                 "[x[1] x[2]] q=[0 0]+0 P=[1 0.5 1]",
		rows("r: -2 <= x - y <= 3"):                                           "r:-1x+1y<=2 r:+1x-1y<=3",
		rows("r:: 3 >= x + 1 >= -2"):                                          "r:-1x<=3 r:+1x<=2",
		rows("r: 0 >= 3|s: >= -1|t: 0 x <= 1"):                                "r:<=-3 s:<=1 t:<=1",
		rows("1: x <= 1 cap-2: x + x <= 4"):                                   "1:+1x<=1 cap-2:+2x<=4",
		rows("x <= 1|c1: x <= 2"):                                             "c1_:+1x<=1 c1:+1x<=2",
		rows("x <= 1e20|x >= -inf"):                                           "P=[] -1x<=0 []",
		rows("gen + bin <= 1|end: end <= 2|bounds|gen <= 5|bin free|max = 1"): "c1:+1gen+1bin<=1 end:+1end<=2",
		rows("bounds|2 = x"):                                                  "+1x=2 []",
		rows("bounds|-3 <= x|X <= 2"):                                         `-1x<=3 -1X<=0 +1X<=2 [line 5: "X" is in no row`,
		rows("bounds|x <= -1"):                                                `-1x<=0 +1x<=-1 [line 4: "x" has a negative upper bound`,
		rows("r: x + y|+ x <= 1"):                                             `line 4: "x" stands twice in the row "r"`,
		rows("Generals|x"):                                                    "P=[] -1x<=0 [] int:x",
		rows("bin <= 1|Binary|bin"):                                           "-1bin<=0 +1bin<=1 [] int:bin",
		rows("x + y + z <= 9|bounds|x free|y = 1|bin x y|int z"):              "+1y=1 c1:+1x+1y+1z<=9 -1x<=0 +1x<=1 -1z<=0 [] int:x int:y int:z",
		rows("x/2 <= 1"):                                                      "no division",
		rows(`\* constant term = 7 *\`):                                       "line 3: glpsol wrote",
		rows("x <= 1|end|+ y <= 2"):                                           "line 5: the text after End",
	} {
		if got := read(text); !strings.Contains(got, want) {
			t.Errorf("%q:\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		`\ nothing`:                               "the file is empty",
		"NAME x":                                  "line 1: an LP file starts with Minimize or Maximize",
		"/* a */|max: 3x;":                        "lp_solve",
		"max: 3x + 2y;|c1: x <= 4;":               "lp_solve",
		"min x|st|x >= 1|":                        "line 3: the file ends without End",
		"min x|st|x + ":                           "cut short",
		"min x y|end":                             `line 1: expected a sign, or a section such as Subject To, but found "y"`,
		"Minimize multi-objectives|end":           "several objectives",
		"min [ x ^ 2 ]|st|x >= 1|end":             "line 1: the quadratic terms of an objective stand in [ ] / 2",
		"min [ x ^ 2 ] / 4|end":                   "[ ] / 2",
		"min [ x ^ 3 ] / 2|end":                   "the exponent 2",
		"min [ x ^ 2 + y ] / 2|end":               "all terms inside [ ] are quadratic",
		"min x ^ 2|end":                           "inside [ ] / 2",
		"min x|+ [ x * y ] / 2|end":               "line 2: the problem is not convex",
		"max [ x ^ 2 ] / 2|end":                   "not convex",
		"min 1e999 x|end":                         "not finite",
		rows("q: [ x ^ 2 ] <= 1"):                 "line 3: quadratic constraints",
		rows("b = 1 -> x <= 1"):                   "indicator constraints",
		rows("x <= 2 y"):                          "the right side of a constraint is one number",
		rows("x <= 2 + y >= 1"):                   "the right side of a constraint is one number",
		rows("x <= y"):                            "variables stand left",
		rows("x <= 2,5"):                          "decimal point",
		rows("x + y|c: x <= 1"):                   `line 4: expected a sign, <=, >= or =, but found "c"`,
		rows("2 (x + y) <= 1"):                    "no parentheses",
		rows("1 <= x + y"):                        "needs a second one",
		rows("1 <= x >= 2"):                       "<= twice",
		rows("x >= 1e20"):                         "lower limit of +infinity",
		rows("bounds|x + y <= 1"):                 "a bound is on one variable",
		rows("semi-continuous|x"):                 "semi-continuous variables",
		rows("SOS|s: S1:: x:1"):                   "special ordered sets",
		rows("General Constraints|g: x"):          "general constraints",
		rows(strings.Repeat("x", 1100) + " <= 1"): "limit of 1024 bytes",
	} {
		if got := read(text); !strings.Contains(got, want) {
			t.Errorf("%.80q:\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestLimits(t *testing.T) {
	if _, err := lp.Read(strings.NewReader(spellings[0]), 100); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("past the size limit: got %v", err)
	}
	memory.SetLimit(64 << 20)
	defer memory.SetLimit(0)
	if _, err := lp.Read(strings.NewReader("min x\nst\nx"+strings.Repeat("+x", 1<<20)+"<=1\nend"), 0); !errors.Is(err, memory.ErrOutOfMemory) {
		t.Errorf("past the memory: got %v", err)
	}
}

// FuzzRead holds that what is read can be written, in both formats, and then has the same values.
func FuzzRead(f *testing.F) {
	for _, text := range append(spellings, rows("r: -2 <= x[a-b] - end <= 3|e1 + é = 2|0 >= 3|bounds|2 = x|y <= -1|gen|y|bin|e1")) {
		f.Add(strings.ReplaceAll(text, "|", "\n"))
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, err := lp.Read(strings.NewReader(text), 1<<20)
		if err != nil {
			return
		}
		// Larger numbers can add up to a limit that the formats take as infinite.
		for _, numbers := range [][]float64{p.Program.B, p.Program.P.Values} {
			for _, v := range numbers {
				if math.Abs(v) >= 1e20 {
					return
				}
			}
		}
		checkRoundTrip(t, p, lp.Write, lp.Read)
		checkRoundTrip(t, p, mps.Write, mps.Read)
	})
}
