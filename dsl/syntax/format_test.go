package syntax

import (
	"maps"
	"slices"
	"testing"
)

const untidy = `

# A model.   
param   a [ 2,2 ]=[ # rows
[1,-2],
      [ 3 , 4%]
  ]
param long_name=1 # one
var x [2]nonneg     # two



minimize(x[0]- -1) ^ 2+sum( x ,axis = 0 )+
x [ 1 : ] .T@a[ : ,0]
subject   to
# first
low : x[k]≥-1
for k in range( 2 )if k>0
      x<=3
   output y=not(1>2)
subject to x>=0
#> status = "optimal"`

const tidy = `# A model.
param a[2, 2] = [  # rows
  [1, -2],
  [3, 4%]
]
param long_name = 1  # one
var x[2] nonneg      # two

minimize (x[0] - -1)^2 + sum(x, axis=0) +
  x[1:].T @ a[:, 0]
subject to
  # first
  low: x[k] ≥ -1
    for k in range(2) if k > 0
  x <= 3
output y = not (1 > 2)
subject to x >= 0
#> status = "optimal"
`

func TestFormat(t *testing.T) {
	if got, file := Format([]byte(untidy)); string(got) != tidy {
		t.Errorf("got\n%s\nwant\n%s\nerrors %v", got, tidy, file.Errors)
	}
	if got, file := Format([]byte("a = (")); got != nil || len(file.Errors) != 1 {
		t.Errorf("a wrong file gave %q, %v", got, file.Errors)
	}
}

func commentsOf(text string) []string {
	var texts []string
	_, comments := lex(text)
	for _, c := range comments {
		texts = append(texts, c.text)
	}
	return texts
}

// FuzzParse holds that errors lie in the text, and that formatting keeps the
// tree and the comments and is idempotent.
func FuzzParse(f *testing.F) {
	f.Add(untidy)
	for _, table := range []map[string]string{expressions, statements, mistakes} {
		for _, text := range slices.Sorted(maps.Keys(table)) {
			f.Add(text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		ParseExpr(text)
		once, file := Format([]byte(text))
		for _, err := range file.Errors {
			if err.Start < 0 || err.End < err.Start || err.End > len(file.Text) || err.Message == "" {
				t.Fatalf("malformed error %+v", err)
			}
		}
		if len(file.Errors) > 0 {
			return
		}
		twice, again := Format(once)
		switch {
		case len(again.Errors) > 0 || string(twice) != string(once):
			t.Fatalf("%q became %q, then %q %v", text, once, twice, again.Errors)
		case showFile(again) != showFile(file):
			t.Fatalf("%s became %s", showFile(file), showFile(again))
		case !slices.Equal(commentsOf(again.Text), commentsOf(file.Text)):
			t.Fatalf("the comments of %q became those of %q", text, once)
		}
	})
}
