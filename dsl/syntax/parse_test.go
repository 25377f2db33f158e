package syntax

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
)

// show writes a tree with every grouping made plain.
func show(e *Expr) string {
	if e == nil {
		return "_"
	}
	args := make([]string, len(e.Args))
	for i, arg := range e.Args {
		args[i] = show(arg)
	}
	switch e.Kind {
	case Number:
		return fmt.Sprint(e.Number)
	case String:
		return "«" + e.Text + "»"
	case Name:
		return e.Text
	case Binary, Comparison:
		for i, op := range e.Ops {
			args[i] += " " + op
		}
		return "(" + strings.Join(args, " ") + ")"
	}
	head := map[Kind]string{
		Conditional: "cond", Keyword: "=", Index: "index", Slice: "slice", Transpose: "T", List: "list",
		Comprehension: "each", Generator: "gen", For: "for", If: "if",
	}[e.Kind]
	return e.Text + head + "{" + strings.Join(args, " ") + "}"
}

func showFile(f *File) string {
	var lines []string
	for _, s := range f.Statements {
		parts := []string{s.Word, show(s.Name)}
		if s.Override {
			parts[0] = "override " + s.Word
		}
		for _, e := range slices.Concat(s.Shape, s.Attributes, s.Params, []*Expr{s.Value, s.Message}) {
			if e != nil {
				parts = append(parts, show(e))
			}
		}
		lines = append(lines, strings.TrimSpace(strings.Join(parts, " ")))
	}
	return strings.Join(lines, "; ")
}

var expressions = map[string]string{
	"1 + 2 * 3 - 4":                  "(1 + (2 * 3) - 4)",
	"-2^2":                           "-{(2 ^ 2)}",
	"2^-1 * 3":                       "((2 ^ -{1}) * 3)",
	"a ** b ^ c":                     "(a ^ (b ^ c))",
	"-a * b":                         "(-{a} * b)",
	"a - (b - c)":                    "(a - (b - c))",
	"x.T @ P @ x // 2":               "(T{x} @ P @ x // 2)",
	"lo ≤ x − 1 ≤ 2 × hi":            "(lo <= (x - 1) <= (2 * hi))",
	"not a in b and c not in d or e": "((not{(a in b)} and (c not in d)) or e)",
	"a if p else b if q else c":      "cond{a p cond{b q c}}",
	"x <= 1 if f else 2":             "cond{(x <= 1) f 2}",
	"[.5, 1e-3, 1_000, 7%, -2.5%,]":  "list{0.5 0.001 1000 0.07 -0.025}",
	"[1., 1e−2, 1.5e2%] [0]":         "index{list{1 0.01 1.5} 0}",
	"x[1:, ::-1, :, 'a']":            "index{x slice{1 _ _} slice{_ _ -{1}} slice{_ _ _} «a»}",
	"zeros((3, 4), (3,), (), [])":    "zeros{list{3 4} list{3} list{} list{}}",
	"sum(x, axis=0,)":                "sum{x axis={0}}",
	"sum(f(k) for k in r if k > 0)":  "sum{gen{f{k} for{r k} if{(k > 0)}}}",
	"[a if p else b for i, j in e]":  "each{cond{a p b} for{e i j}}",
	`“a” + ‘b’ + "c\"\d" + 'e#'`:     `(«a» + «b» + «c"\d» + «e#»)`,
	"γ₁\u00a0+\u200b Σ_2 + e\u0301":  "(γ₁ + Σ_2 + é)",
}

func TestExpressions(t *testing.T) {
	for text, want := range expressions {
		file, e := ParseExpr(text)
		if got := show(e); got != want {
			t.Errorf("%s: got %s, want %s; errors %v", text, got, want, file.Errors)
		}
	}
}

var statements = map[string]string{
	"set s\nset t = ['a']":                "set s; set t list{«a»}",
	"param A[n + 1, :] integer nonneg= 0": "param A (n + 1) slice{_ _ _} integer nonneg 0",
	"var x[3]\nvar y nonneg":              "var x 3; var y nonneg",
	"def f(a, b) = a\ndef g() = 1":        "def f a b a; def g 1",
	"minimize -x\nmaximize u: (x)":        "minimize _ -{x}; maximize u x",
	"minimize [1] @ x if a < b else x":    "minimize _ cond{(list{1} @ x) (a < b) x}",
	"c: x >= 0\n\n # why\n for k in r":    "c gen{(x >= 0) for{r k}}",
	"c:\n x +\n y <=\n (1\n + 2)":         "c ((x + y) <= (1 + 2))",
	"subject to x >= 0\nsubject to:\ny>0": "subject to _; _ (x >= 0); subject to _; _ (y > 0)",
	"assert ok: (a) < 1,\n 'm'":           "assert ok (a < 1) «m»",
	"include 'a'\ndrop b\nc = 1\nd -= 2":  "include _ «a»; drop b; = c 1; -= d 2",
	"override let a = 1\noverride c: x>0": "override let a 1; override  c (x > 0)",
	"var(x) <= 1\nset = 2\noutput: drop":  "_ (var{x} <= 1); = set 2; output drop",
	"minimize - x <= 1\noverride += 1":    "_ ((minimize - x) <= 1); += override 1",
	"x[1] <= 2 * a\ny[3] == 4 / b":        "_ (index{x 1} <= (2 * a)); _ (index{y 3} == (4 / b))",
	"param param = 1\nvar var":            "param param 1; var var",
}

func TestStatements(t *testing.T) {
	for text, want := range statements {
		file := Parse([]byte(text))
		if got := showFile(file); got != want || len(file.Errors) > 0 {
			t.Errorf("%q: got %s, want %s; errors %v", text, got, want, file.Errors)
		}
	}
}

// mistakes maps a text to the column of its one error and a part of the message.
var mistakes = map[string]string{
	"minimize norm2(x - [1, 2]\nx >= 0": "15 this ( is never closed",
	"a = [f(1]":                         "7 this ( is never closed",
	"a = (1]":                           "5 closed by ]",
	"a = 1)":                            "6 closes nothing",
	"a = 'b":                            "5 never closed",
	"a = f('b)":                         "7 string is never closed",
	"a = 2x":                            "5 2 * x",
	"a = 2 x":                           "7 2 * x",
	"a = 2(x + 1)":                      "6 2 * (x + 1)",
	"a = 7 % 2":                         "7 mod(a, b)",
	"a = 7%2":                           "5 mod(a, b)",
	"a = 1e999":                         "5 too large",
	"a = 1__0":                          "5 not a number",
	"a = 250,000":                       "8 1_000",
	"a = 250 000":                       "9 1_000_000",
	"a = $5":                            "5 currency",
	"a = [1 2]":                         "8 comma or an operator is missing between 1 and 2",
	"a = [1,,2]":                        "8 missing between , and ,",
	"a = [1, 2; 3]":                     "10 [[1, 2], [3, 4]]",
	"a = 1 +\nvar x":                    "7 missing after +",
	"a = 1 + * 2":                       "9 between + and *",
	"a = x' * y":                        "6 .T",
	"a = np.sum(x)":                     "7 leave out np.",
	"a = x.sum()":                       "6 sum(x)",
	"a = x[]":                           "6 index is missing",
	"a = x[1:2:3:4]":                    "12 three parts",
	"a = [1:3]":                         "6 range",
	"a = f(axis=0, x)":                  "15 cannot follow axis=0",
	"a = [b=1]":                         "6 ==",
	"a = 1 + not b":                     "9 parentheses",
	"a = b not c":                       "7 not in",
	"a = 1 else 2":                      "7 no if",
	"a = k for k in r":                  "7 needs brackets",
	"a = \x1b":                          "5 U+001B",
	"x <= 1 if flag":                    "8 no else",
	"x >= 0 for k = 1:3":                "14 for k in range(K)",
	"for k in r: x >= 0":                "1 comes after",
	"sum(x) = 1":                        "8 ==",
	"x[0] += 1":                         "6 only its name",
	"x =< 1":                            "3 <=",
	"x >= 0, y >= 0":                    "7 own line",
	"c[k]: x >= 0":                      "5 plain name",
	"<= 3":                              "1 end the line above",
	"s.t. x >= 0":                       "2 subject to",
	"minimise x":                        "1 did you mean minimize?",
	"variable x":                        "1 did you mean var?",
	"Subject To":                        "1 did you mean subject to?",
	"var x, y":                          "6 one name",
	"var x(3)":                          "6 square brackets",
	"var x[2][3]":                       "9 x[3, 4]",
	"var x >= 0":                        "7 constraint",
	"var x[]":                           "6 size is missing",
	"param in = 1":                      "7 reserved",
	"let f(x) = x":                      "6 def",
	"let a[2] = 1":                      "6 leave the brackets out",
	"output x":                          "8 output total = sum(x)",
	"def f(x): x":                       "9 def f(a, b) = a + b",
	"include limits":                    "9 quotes",
	"include limits.cvx":                "15 quotes",
	"assert a 'm'":                      "10 comma is missing",
}

func TestMistakes(t *testing.T) {
	for text, want := range mistakes {
		file := Parse([]byte(text))
		if len(file.Errors) != 1 {
			t.Errorf("%q: got errors %v, want one", text, file.Errors)
			continue
		}
		_, column := file.Position(file.Errors[0].Start)
		wantColumn, words, _ := strings.Cut(want, " ")
		if message := file.Errors[0].Message; fmt.Sprint(column) != wantColumn || !strings.Contains(message, words) {
			t.Errorf("%q: got %d %s, want %s", text, column, message, want)
		}
	}
}

func TestRecovery(t *testing.T) {
	file := Parse([]byte("let a = (1 +\nparm b = 2\nvar x\nx >= 2y\nlet c = f(1\nlet d = 2)\nx <= 1\n"))
	var lines []int
	for _, err := range file.Errors {
		line, _ := file.Position(err.Start)
		lines = append(lines, line)
	}
	if want := []int{1, 4, 5, 6}; !slices.Equal(lines, want) {
		t.Errorf("errors on lines %v, want %v", lines, want)
	}
	if got, want := showFile(file), "let a; var x; _; let c; let d; _ (x <= 1)"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestNesting(t *testing.T) {
	nest := func(open string, n int, closing string) string {
		return strings.Repeat(open, n) + "1" + strings.Repeat(closing, n)
	}
	for _, text := range []string{nest("(", 1000, ")"), nest("f(-1 * ", 1000, ")"), nest("1 + ", 20_000, "")} {
		if file, _ := ParseExpr(text); len(file.Errors) > 0 {
			t.Errorf("%.20s…: %v", text, file.Errors)
		}
	}
	for _, text := range []string{
		nest("(", 1001, ")"), nest("[", 100_000, "]"), nest("-", 20_000, ""), nest("2^", 20_000, ""),
		nest("1 if a else ", 11_000, ""), nest("", 20_000, " .T"),
	} {
		if file, _ := ParseExpr(text); len(file.Errors) != 1 || !strings.Contains(file.Errors[0].Message, "limit") {
			t.Errorf("%.20s…: got %v, want the limit", text, file.Errors)
		}
	}
}

func TestDescriptions(t *testing.T) {
	file := Parse([]byte("\n# The file.\n# More.\nparam a\n\n# Far.\n\n# Above\n## b.\nparam b\nparam c = [1,\n 2] # After c.\n#> x\nvar x\n"))
	got := []string{file.Doc}
	for _, s := range file.Statements {
		got = append(got, s.Doc)
	}
	if want := []string{"The file.\nMore.", "", "Above\nb.", "After c.", ""}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestSavedForms(t *testing.T) {
	const clean = "set s = [\"Société\"]\nvar x\n"
	wide := func(text string, low int) string {
		var out []byte
		for _, unit := range utf16.Encode([]rune(text)) {
			var pair [2]byte
			pair[low], pair[1-low] = byte(unit), byte(unit>>8)
			out = append(out, pair[:]...)
		}
		return string(out)
	}
	for name, saved := range map[string]string{
		"BOM": "\uFEFF" + clean, "CRLF": strings.ReplaceAll(clean, "\n", "\r\n"), "CR": strings.ReplaceAll(clean, "\n", "\r"),
		"UTF-16LE": wide("\uFEFF"+clean, 0), "UTF-16BE": wide("\uFEFF"+clean, 1), "bare LE": wide(clean, 0), "bare BE": wide(clean, 1),
		"Windows-1252": strings.ReplaceAll(clean, "é", "\xe9"),
	} {
		if file := Parse([]byte(saved)); file.Text != clean || len(file.Errors) > 0 {
			t.Errorf("%s: got %q, %v", name, file.Text, file.Errors)
		}
	}
	if file := Parse([]byte("PK\x03\x04\x00\x00\x00\x00")); len(file.Errors) != 1 {
		t.Errorf("a binary file gave %v, want one error", file.Errors)
	}
}

func BenchmarkParse(b *testing.B) {
	for name, text := range map[string]string{
		"statements": strings.Repeat("c: (w[k+1] - w[k]) / h <= mu @ x[:, k] - c[k] for k in range(K)\n", 1000),
		"numbers":    "param a = [" + strings.Repeat("-1.25, ", 100_000) + "0]",
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Parse([]byte(text))
			}
		})
	}
	b.Run("grammar", func(b *testing.B) {
		for b.Loop() {
			buildGrammar[statementRule]()
		}
	})
}

// A long statement is matched in runs, which must give the tree that its terms give alone.
func TestLongRuns(t *testing.T) {
	const repeats = 60
	for _, piece := range []string{"a", "-2 * x[k + 1, :]", "f(p, q=-1, r=[1, -2])^-2", "(b if c else -d - 1).T", "sum(i for i, j, k in z if j)"} {
		_, alone := ParseExpr(piece)
		for _, form := range [][3]string{{"", " - ", ""}, {"[", ", ", ",]"}, {"g(", ", ", ")"}, {"y[", ", ", "]"}} {
			text := form[0] + strings.Repeat(piece+form[1], 3*repeats) + piece + form[2]
			file, long := ParseExpr(text)
			if long == nil {
				t.Fatalf("%.40s…: %v", text, file.Errors)
			}
			for _, arg := range long.Args[len(long.Args)-3*repeats-1:] {
				if show(arg) != show(alone) || text[arg.Start:arg.End] != piece {
					t.Fatalf("%.40s…: a term is %s, from %q", text, show(arg), text[arg.Start:arg.End])
				}
			}
		}
	}
	head := strings.Repeat("a + ", 3*repeats)
	if file, _ := ParseExpr(head + "b c + d + e"); len(file.Errors) != 1 || file.Errors[0].Start != len(head)+2 {
		t.Errorf("got %v, want an error at c", file.Errors)
	}
	if file := Parse([]byte("def f(a, b, c, d) = " + head + "b")); len(file.Errors) > 0 || len(file.Statements[0].Params) != 4 {
		t.Errorf("a long def: %v", file.Errors)
	}
}
