package main

import (
	"cmp"
	"strings"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
)

// wrap fits each line of a text to the terminal.
func wrap(text, indent string, style report.Style) string {
	width := max(30+len(indent), min(cmp.Or(style.Width, 100), 120))
	var b strings.Builder
	for line := range strings.Lines(report.PlainLines(text)) {
		b.WriteString(report.Wrap(strings.TrimRight(line, "\n"), indent, width) + "\n")
	}
	return b.String()
}

func unbroken(text string) string { return strings.Join(strings.Fields(text), " ") }

func firstSentence(text string) string {
	paragraph, _, _ := strings.Cut(text, "\n\n")
	sentence, _, more := strings.Cut(unbroken(paragraph), ". ")
	if more {
		sentence += "."
	}
	return sentence
}
