package clip

import "testing"

func TestCutsCountCharacters(t *testing.T) {
	for _, c := range []struct{ text, after, within string }{
		{"", "", ""},
		{"αβγ", "αβγ", "αβγ"},
		{"αβγδ", "αβγ…", "αβ…"},
	} {
		if after, within := After(c.text, 3), Within(c.text, 3); after != c.after || within != c.within {
			t.Errorf("%q became %q and %q", c.text, after, within)
		}
	}
}
