package xlsx

import "strings"

// builtinKind returns what the number formats that a workbook need not spell out show (ECMA-376, 18.8.30).
func builtinKind(id int) Kind {
	within := func(first, last int) bool { return id >= first && id <= last }
	switch {
	case within(18, 21), within(32, 33):
		return Clock
	case within(14, 22), within(27, 36), within(50, 58), within(71, 74), id == 77, id == 81:
		return Date
	}
	return Number
}

// formatKind returns what a format code shows (ECMA-376, 18.8.31). A length of time,
// such as [h]:mm or mm:ss, is a Number.
func formatKind(code string) Kind {
	tokens := formatTokens(strings.ToLower(code))
	for _, word := range []string{"general", "am/pm", "a/p"} {
		tokens = strings.ReplaceAll(tokens, word, "")
	}
	tokens, _, _ = strings.Cut(tokens, "s.0")
	has := func(letters string) bool { return strings.ContainsAny(tokens, letters) }
	switch {
	case has("0#?[") || strings.Contains(strings.ToLower(code), "general"):
		return Number
	case has("yd"):
		return Date
	case has("h"):
		return Clock
	case has("m") && !has("s:"):
		return Date
	}
	return Number
}

// formatTokens returns the first section of a code without its literal text, colours,
// conditions and locales. Elapsed time leaves a "[".
func formatTokens(code string) string {
	var tokens strings.Builder
	for code != "" && code[0] != ';' {
		first, rest := code[0], code[1:]
		switch first {
		case '"':
			_, rest, _ = strings.Cut(rest, `"`)
		case '\\', '_', '*':
			rest = rest[min(1, len(rest)):]
		case '[':
			var inside string
			if inside, rest, _ = strings.Cut(rest, "]"); inside != "" && strings.Trim(inside, "hms") == "" {
				tokens.WriteByte('[')
			}
		default:
			tokens.WriteByte(first)
		}
		code = rest
	}
	return tokens.String()
}
