package mps

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/cone/internal/linear"
	"github.com/cvxgo/cvxgo/cone/internal/lines"
	"github.com/cvxgo/cvxgo/internal/nearest"
	"github.com/cvxgo/cvxgo/internal/phase"
)

type row struct {
	name              string
	kind              byte
	rhs, spread       float64
	hasRHS, hasSpread bool
	line              int
}

type parser struct {
	lines.Scanner
	// Until the file is read, the entries of the model's A count through all rows, N rows too.
	linear.Model
	fixed bool

	section string
	// refusal is the error for the first line of a section that is not supported.
	refusal   error
	objective int
	// firstSet has the set that counts in each section, and noted the sections that have another.
	firstSet map[string]string
	noted    map[string]bool
	// marker is the line of the integer marker that is open, or 0.
	marker int
	// unbounded has the marker's line for each marked column that BOUNDS has not named.
	unbounded map[int]int

	rows     []row
	rowNames lines.Names
	// triangle is given by QUADOBJ and square by QMATRIX.
	triangle, square lines.Entries
}

func newParser(text string, fixed bool) *parser {
	return &parser{
		Scanner: lines.Scanner{Rest: text, Comments: "*"}, Model: linear.Model{Maximize: maximizesByComment(text)},
		fixed: fixed, objective: -1, firstSet: map[string]string{}, noted: map[string]bool{}, unbounded: map[int]int{},
	}
}

// maximizesByComment looks for PuLP's *SENSE:Maximize among the opening comments.
func maximizesByComment(text string) bool {
	for line := range strings.Lines(text) {
		comment, ok := strings.CutPrefix(strings.TrimSpace(line), "*")
		if !ok && comment != "" {
			break
		}
		if key, value, _ := strings.Cut(strings.ToUpper(comment), ":"); strings.TrimSpace(key) == "SENSE" {
			return strings.HasPrefix(strings.TrimSpace(value), "MAX")
		}
	}
	return false
}

var sections = []string{
	"NAME", "OBJSENSE", "OBJSENS", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "QUADOBJ", "QSECTION", "QMATRIX", "ENDATA",
}

// unsupported says what a section holds that a cone program cannot, if anything.
func unsupported(section string) string {
	switch section {
	case "SOS", "SETS":
		return "special ordered sets"
	case "INDICATORS":
		return "indicator constraints"
	case "QCMATRIX":
		return "quadratic constraints"
	case "CSECTION":
		return "cones in an MPS file"
	case "GENCONS", "PWLOBJ", "USERCUTS", "LAZYCONS":
		return "the extensions of integer solvers"
	}
	return ""
}

func (p *parser) parse() error {
	for p.Next() {
		var err error
		if keyword, ok := p.keyword(); ok {
			err = p.enter(keyword)
		} else {
			err = p.record()
		}
		if err != nil {
			return err
		}
	}
	switch p.section {
	case "":
		return errors.New("the file is empty")
	case "ENDATA":
		return nil
	}
	return p.Errorf("the file ends in its %s section, without ENDATA; it seems to be cut short", p.section)
}

// keyword recognizes the line that starts a section.
func (p *parser) keyword() (string, bool) {
	indented := p.Text[0] <= ' '
	if indented && len(p.Fields) > 1 && p.section != "" {
		return "", false
	}
	word := strings.ToUpper(p.Fields[0])
	switch word {
	case "RHS", "RANGES", "BOUNDS":
		// A free-format record may start at the margin with such a set name.
		return word, len(p.Fields) == 1 || p.section != word
	}
	return word, slices.Contains(sections, word) || unsupported(word) != ""
}

func (p *parser) enter(section string) error {
	p.refusal = nil
	if what := unsupported(section); what != "" {
		p.refusal = p.Errorf("%s (section %s) are not supported", what, section)
	}
	if section == "ENDATA" && len(p.rows)+len(p.Columns) == 0 {
		return p.Errorf("the file has no ROWS and no COLUMNS")
	}
	p.section, p.Fields = section, p.Fields[1:]
	switch {
	case section == "ROWS":
		p.rows = phase.Grow(nil, p.rows, p.IndentedLines())
	case section == "COLUMNS":
		p.A.Reserve(2 * p.IndentedLines())
	case len(p.Fields) == 0:
	case section == "NAME":
		p.Name = cmp.Or(p.Name, p.Fields[0])
	case section == "OBJSENSE" || section == "OBJSENS" || section == "OBJNAME":
		return p.record()
	case section == "QSECTION" && (p.objective < 0 || p.Fields[0] != p.rows[p.objective].name):
		p.refusal = p.Errorf("quadratic constraints (section QSECTION for row %.40q) are not supported", p.Fields[0])
	}
	return nil
}

func (p *parser) record() error {
	if p.refusal != nil {
		return p.refusal
	}
	switch p.section {
	case "ENDATA":
		return nil
	case "OBJSENSE", "OBJSENS":
		return p.sense()
	case "OBJNAME":
		p.Objective = strings.Join(p.Fields, " ")
		return nil
	case "", "NAME":
		return p.unknownSection()
	}
	if len(p.Fields) == 1 && p.Text[0] > ' ' {
		return p.unknownSection()
	}
	if p.section == "COLUMNS" && p.isMarker() {
		return p.markerRecord()
	}
	if p.fixed {
		if err := p.cutFixed(); err != nil {
			return err
		}
	}
	switch p.section {
	case "ROWS":
		return p.rowRecord()
	case "COLUMNS":
		return p.columnRecord()
	case "RHS", "RANGES":
		return p.sideRecord()
	case "BOUNDS":
		return p.boundRecord()
	}
	return p.quadraticRecord()
}

func (p *parser) unknownSection() error {
	if match, ok := nearest.Match(p.Fields[0], sections); ok {
		return p.Errorf("%.40q is not a section of an MPS file; did you mean %s?", p.Fields[0], match)
	}
	return p.Errorf("%.40q is not a section of an MPS file, such as NAME, ROWS or COLUMNS", p.Fields[0])
}

func (p *parser) sense() error {
	switch word := strings.ToUpper(p.Fields[0]); word {
	case "MAX", "MAXIMIZE", "MAXIMISE", "MIN", "MINIMIZE", "MINIMISE":
		p.Maximize = strings.HasPrefix(word, "MAX")
		return nil
	}
	return p.Errorf("the objective sense is %.40q but must be MIN or MAX", p.Fields[0])
}

// fixedFields are the byte ranges of the six fields of the fixed format.
var fixedFields = [...][2]int{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}}

// cutFixed replaces the fields of the line by the ones that are filled in the fixed format.
func (p *parser) cutFixed() error {
	p.Fields = p.Fields[:0]
	end := 0
	for i, span := range fixedFields {
		if span[0] >= len(p.Text) {
			break
		}
		if strings.TrimSpace(p.Text[end:span[0]]) != "" {
			return p.Errorf("the fields of this line stand outside the columns of the fixed format")
		}
		end = min(span[1], len(p.Text))
		field := strings.TrimSpace(p.Text[span[0]:end])
		if strings.HasPrefix(field, "$") && (i == 2 || i == 4) {
			return nil
		}
		if field == "" && i == 1 && p.section == "COLUMNS" && len(p.Columns) > 0 {
			field = p.Columns[len(p.Columns)-1].Name
		}
		if field != "" {
			p.Fields = append(p.Fields, field)
		}
	}
	// Punched cards have a sequence number from column 73 on.
	if strings.TrimSpace(p.Text[end:min(len(p.Text), 72)]) != "" || len(p.Fields) == 0 {
		return p.Errorf("the fields of this line stand outside the columns of the fixed format")
	}
	return nil
}

func (p *parser) findRow(name string) (int, error) {
	if i, ok := p.rowNames.Find(name); ok {
		return i, nil
	}
	if match, ok := nearest.Match(name, slices.Sorted(slices.Values(p.rowNames.List))); ok {
		return 0, p.Errorf("the row %.40q is not in ROWS; did you mean %.40q?", name, match)
	}
	return 0, p.Errorf("the row %.40q is not in ROWS", name)
}
