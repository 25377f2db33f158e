package syntax

import (
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// TestBatchesAndOutlinesChangeNothing reads a file in the smallest batches, and in outline, and compares it with one read whole.
func TestBatchesAndOutlinesChangeNothing(t *testing.T) {
	pieces := []string{
		"c: # why\n 2 * x[1] + y <= (3) # so", "override c: (x <= 1)", "x[k] <= 1\n for k in s", "-x <= [1, -2,]", "x <= (1 +\n2\n)", "x +\ny >= 0",
		"subject to\n: x >= 0", "x >= 0\n'a' == b", "", "# alone", "(", "]", "[x)", "x" + strings.Repeat(" + 2 * x[1]", 60) + " <= 1",
	}
	others := slices.Concat(slices.Sorted(maps.Keys(statements)), slices.Sorted(maps.Keys(mistakes)))
	others = slices.DeleteFunc(others, func(text string) bool { return len(text) > 200 })
	random, leftOut := rand.New(rand.NewPCG(1, 2)), 0
	for range 30 {
		var text []byte
		for range 20 {
			piece := pieces[random.IntN(len(pieces))] + "\n"
			text = append(text, strings.Repeat(piece, 1+random.IntN(2)*leastRepeats)+others[random.IntN(len(others))]+"\n"...)
		}
		whole, _ := parseFile(text, allTokens, func(*Statement, cursor, *pattern) {})
		batched, _ := parseFile(text, 1, func(*Statement, cursor, *pattern) {})
		outline := ParseOutline(text)
		for _, s := range outline.Statements {
			if span := s.ValueSpan(); s.rule != nil {
				leftOut++
				if s.Value, s.rule, s.valueAt = outline.Value(s), nil, 0; span != s.Value.Span {
					t.Errorf("the span is %v, but the tree's %v", span, s.Value.Span)
				}
			}
		}
		if !reflect.DeepEqual(batched, whole) || !reflect.DeepEqual(outline, whole) {
			t.Fatalf("the readings of this differ:\n%s", text)
		}
	}
	if leftOut < 100 {
		t.Errorf("only %d trees were left out", leftOut)
	}
}
