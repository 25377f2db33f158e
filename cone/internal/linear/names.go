package linear

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// longestName leaves room for a number within the 255 bytes that solvers read.
const longestName = 240

func (m *Model) legalizeNames(format *Format) {
	rows, columns := []*string{&m.Objective}, make([]*string, len(m.Columns))
	for i := range m.Rows {
		rows = append(rows, &m.Rows[i].Name)
	}
	for j := range m.Columns {
		columns[j] = &m.Columns[j].Name
	}
	m.Name = format.legal(m.Name)
	format.makeUnique(columns, func(j int) string { return "x" + strconv.Itoa(j+1) })
	format.makeUnique(rows, func(i int) string {
		if i == 0 {
			return "obj"
		}
		return "c" + strconv.Itoa(i)
	})
}

// makeUnique changes no name that is legal and the first of its spelling.
func (f *Format) makeUnique(names []*string, fallback func(int) string) {
	uses := make(map[string]int, len(names))
	var changed []int
	for k, name := range names {
		if *name == "" || uses[*name] > 0 || f.legal(*name) != *name {
			changed = append(changed, k)
		} else {
			uses[*name] = 1
		}
	}
	for _, k := range changed {
		base := f.legal(*names[k])
		if base == "" {
			base = fallback(k)
		}
		name := base
		for uses[name] > 0 {
			uses[base]++
			name = base + "_" + strconv.Itoa(uses[base])
		}
		*names[k], uses[name] = name, 1
	}
}

func (f *Format) legal(name string) string {
	var text strings.Builder
	for _, r := range norm.NFD.String(name) {
		switch isAlphanumeric := unicode.IsLetter(r) || unicode.IsDigit(r); {
		case r < utf8.RuneSelf && isAlphanumeric, strings.ContainsRune(f.Punctuation, r):
			text.WriteRune(r)
		case isAlphanumeric:
			fmt.Fprintf(&text, "u%04X", r)
		case unicode.IsMark(r):
		case r == '[':
			text.WriteByte('(')
		case r == ']':
			text.WriteByte(')')
		default:
			text.WriteByte('_')
		}
	}
	if name = text.String(); name != "" && f.IsReserved(name) {
		name = "_" + name
	}
	return name[:min(len(name), longestName)]
}

// Number writes the shortest text that reads back as v.
func Number(v float64) string {
	if v == math.Trunc(v) && math.Abs(v) < 1e12 {
		return strconv.FormatInt(int64(v), 10)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}
