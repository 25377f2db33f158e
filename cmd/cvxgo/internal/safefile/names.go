package safefile

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// device matches the names that Windows takes for devices, whatever extension follows.
var device = regexp.MustCompile(`(?i)^(con|prn|aux|nul|(com|lpt)[0-9])$`)

// Names hands out names for the files of one folder. They are the same on every
// system, and on none of them is one a device or another spelling of an earlier one.
type Names map[string]bool

// Pick returns a file name, without an extension, that is made from any text.
func (taken Names) Pick(text string) string {
	base := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return '_'
	}, text)
	// File systems allow 255 bytes, and the number and the extension need some.
	const longest = 240
	base = strings.ToValidUTF8(base[:min(len(base), longest)], "")
	if device.MatchString(base) {
		base += "_"
	}
	name := base
	for n := 2; taken[folded(name)]; n++ {
		name = base + "-" + strconv.Itoa(n)
	}
	taken[folded(name)] = true
	return name
}

// folded is the same for names that Windows or macOS take as one, such as σ, ς and Σ.
func folded(name string) string { return norm.NFD.String(cases.Fold().String(strings.ToUpper(name))) }
