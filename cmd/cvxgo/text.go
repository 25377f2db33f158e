package main

import (
	"cmp"
	"strings"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/internal/clip"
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

func brief(text string, longest int) string { return clip.Within(unbroken(text), longest) }

func firstSentence(text string) string {
	paragraph, _, _ := strings.Cut(text, "\n\n")
	sentence, _, more := strings.Cut(unbroken(paragraph), ". ")
	if more {
		sentence += "."
	}
	return sentence
}
