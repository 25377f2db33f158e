package lines

import (
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestNamesAgreeWithAMap(t *testing.T) {
	r, want := rand.New(rand.NewPCG(1, 2)), map[string]int{}
	var names Names
	for step := range 20_000 {
		name := strconv.Itoa([...]int{r.IntN(5000), step / 8}[r.IntN(2)])
		number, isKnown := want[name]
		if got, ok := names.Find(name); ok != isKnown || got != number {
			t.Fatalf("%s is found as %d, %t; want %d, %t", name, got, ok, number, isKnown)
		}
		if r.IntN(3) > 0 {
			continue
		}
		if !isKnown {
			want[name] = len(want)
		}
		if got, isNew := names.Add(name); isNew == isKnown || got != want[name] || names.List[got] != name {
			t.Fatalf("%s is added as %d, %t; want %d", name, got, isNew, want[name])
		}
	}
}
