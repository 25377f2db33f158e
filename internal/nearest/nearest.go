// Package nearest finds the name that a misspelt one was probably meant to be.
package nearest

import "strings"

// longestCompared bounds the quadratic cost of one comparison, in runes.
const longestCompared = 200

// Match returns the candidate closest to name, ignoring letter case, and reports
// whether it is close enough to suggest. The earliest candidate wins a tie.
func Match(name string, candidates []string) (string, bool) {
	typed := fold(name)
	best, least := "", (len(typed)+1)/3+1
	found := false
	for _, candidate := range candidates {
		known := fold(candidate)
		if candidate == name || max(len(known)-len(typed), len(typed)-len(known)) >= least {
			continue
		}
		if d := distance(typed, known); d < least {
			best, least, found = candidate, d, true
		}
	}
	return best, found
}

func fold(s string) []rune {
	runes := []rune(strings.ToLower(s))
	return runes[:min(len(runes), longestCompared)]
}

// distance counts the insertions, deletions, substitutions and swaps of
// neighbours that turn a into b.
func distance(a, b []rune) int {
	older, above, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range above {
		above[j] = j
	}
	for i := range a {
		row[0] = i + 1
		for j := range b {
			substitute := above[j]
			if a[i] != b[j] {
				substitute++
			}
			row[j+1] = min(substitute, above[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
		older, above, row = above, row, older
	}
	return above[len(b)]
}
