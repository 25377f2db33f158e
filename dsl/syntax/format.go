package syntax

import (
	"strings"
	"unicode/utf8"
)

// Format returns a file's text with standard spacing and indentation, in UTF-8.
// It keeps comments, spellings and line breaks, and formatting its result changes
// nothing. A file with mistakes is not formatted: its errors are in the [File].
func Format(src []byte) ([]byte, *File) {
	var statements []cursor
	file, comments := parseFile(src, allTokens, func(_ *Statement, tokens cursor, _ *pattern) { statements = append(statements, tokens) })
	if len(file.Errors) > 0 {
		return nil, file
	}
	f := formatter{text: file.Text, comments: comments}
	indent := 0
	for i, s := range file.Statements {
		switch {
		case !statements[i][0].first:
		case s.Word != "":
			indent = 0
		case i > 0 && file.Statements[i-1].Word == "subject to":
			indent = 1
		}
		f.statement(statements[i], indent)
	}
	f.commentsBefore(len(file.Text), 0)
	return f.render(), file
}

// A line of output is code, a comment, both, or blank.
type line struct {
	indent  int
	code    []byte
	comment string
}

type formatter struct {
	text     string
	comments cursor
	lines    []line
	// end is where the last token or comment written ends in text.
	end int
}

// startLine begins a line for what starts at offset, keeping one blank line at most.
func (f *formatter) startLine(offset, indent int) {
	if len(f.lines) > 0 && strings.Count(f.text[f.end:offset], "\n") > 1 {
		f.lines = append(f.lines, line{})
	}
	f.lines = append(f.lines, line{indent: indent})
}

func (f *formatter) commentsBefore(offset, indent int) {
	for ; len(f.comments) > 0 && f.comments[0].Start < offset; f.comments = f.comments[1:] {
		c := &f.comments[0]
		if c.first {
			f.startLine(c.Start, indent)
		}
		f.lines[len(f.lines)-1].comment, f.end = c.text, c.End
	}
}

func (f *formatter) statement(s cursor, base int) {
	var opened []int // the indentation of each open bracket's line
	for i := range s {
		t := &s[i]
		indent := base + min(i, 1)
		if n := len(opened); n > 0 {
			indent = opened[n-1] + 1
		}
		f.commentsBefore(t.Start, indent)
		inBrackets := len(opened) > 0
		if t.closes() {
			indent, opened = indent-1, opened[:len(opened)-1]
		}
		if t.first {
			f.startLine(t.Start, indent)
		}
		current := &f.lines[len(f.lines)-1]
		if !t.first && (i == 0 || spaced(s, i, inBrackets)) {
			current.code = append(current.code, ' ')
		}
		current.code, f.end = append(current.code, f.text[t.Start:t.End]...), t.End
		if t.opens() {
			opened = append(opened, current.indent)
		}
	}
}

// spaced reports whether a space goes before token i.
func spaced(s cursor, i int, inBrackets bool) bool {
	before, t := &s[i-1], &s[i]
	switch {
	case t.is(".T"):
		return before.kind == tNumber
	case before.opens(), t.closes(), t.is(","), t.is("^"), before.is("^"):
		return false
	case before.is(","):
		return true
	case t.is(":"), inBrackets && (before.is(":") || before.is("=") || t.is("=")):
		return false
	case t.opens():
		return !before.endsOperand() && !isPrefixSign(s, i-1)
	}
	return !isPrefixSign(s, i-1)
}

func isPrefixSign(s cursor, i int) bool { return s[i].kind == tSign && !s.at(i-1).endsOperand() }

// render joins the lines, and aligns the comments that end neighbouring ones.
func (f *formatter) render() []byte {
	const (
		indentWidth = 2
		// A longer line would push its neighbours' comments out of sight.
		widestAligned = 72
	)
	width := func(l line) int { return l.indent*indentWidth + utf8.RuneCount(l.code) }
	aligned := func(l line) bool { return len(l.code) > 0 && l.comment != "" && width(l) <= widestAligned }
	var out []byte
	column := 0
	for i, l := range f.lines {
		if i == 0 || !aligned(f.lines[i-1]) || !aligned(l) {
			column = width(l)
			for j := i; j < len(f.lines) && aligned(f.lines[j]); j++ {
				column = max(column, width(f.lines[j]))
			}
		}
		out = append(append(out, strings.Repeat(" ", l.indent*indentWidth)...), l.code...)
		if len(l.code) > 0 && l.comment != "" {
			out = append(out, strings.Repeat(" ", column-width(l)+2)...)
		}
		out = append(append(out, l.comment...), '\n')
	}
	return out
}
