// Package clip shortens text that is too long to quote or show, and marks the cut.
package clip

import "strings"

// After keeps the first n characters of a longer text, and adds an ellipsis.
func After(text string, n int) string {
	for i := range text {
		if n--; n < 0 {
			return text[:i] + "…"
		}
	}
	return text
}

// Within cuts a longer text to n characters, the ellipsis included. Bytes that are
// not UTF-8 become U+FFFD.
func Within(text string, n int) string {
	runes := []rune(text)
	if len(runes) > n {
		return string(runes[:n-1]) + "…"
	}
	return string(runes)
}

// Line puts a text on one line, with single spaces, and cuts it as [Within] does.
func Line(text string, n int) string { return Within(strings.Join(strings.Fields(text), " "), n) }
