package main

import (
	"cmp"
	"strings"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/internal/clip"
)

// wrap indents a text and breaks its long lines.
func wrap(text, indent string, style report.Style) string {
	room := max(30, min(cmp.Or(style.Width, 100), 120)-len(indent))
	var b strings.Builder
	for line := range strings.Lines(report.PlainLines(text)) {
		rest := []rune(strings.TrimRight(line, " \n"))
		for len(rest) > room {
			end := room
			for end > 0 && rest[end] != ' ' {
				end--
			}
			if end == 0 {
				break
			}
			b.WriteString(indent + string(rest[:end]) + "\n")
			rest = rest[end+1:]
		}
		b.WriteString(strings.TrimRight(indent+string(rest), " ") + "\n")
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
