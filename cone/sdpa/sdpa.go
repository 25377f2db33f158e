// Package sdpa reads and writes the sparse format of SDPA, whose files end in .dat-s. A file states
//
//	minimize cᵀx  subject to  x₁·F₁ + … + xₘ·Fₘ − F₀ ⪰ 0
//
// for symmetric matrices with the same diagonal blocks.
package sdpa

import (
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/cone/internal/lines"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/svec"
)

// Problem is the content of a file.
type Problem struct {
	// Program has a cone for each block: a nonnegative one if the block is diagonal, and else a semidefinite one.
	Program *cone.Program
	// Line is where the file gives the sizes of the blocks.
	Line int
}

// Read reads a file, gzipped or not. One that unpacks to more than maxBytes (0 means
// 1 GiB) is refused. The error for a damaged file gives the line and the cause.
// Variables that follow a line *INTEGER, one to a line as in *3, are integer.
func Read(r io.Reader, maxBytes int64) (*Problem, error) {
	text, err := lines.Read(r, maxBytes)
	if err != nil {
		return nil, err
	}
	p := &parser{Problem: Problem{Program: &cone.Program{}}}
	p.Rest = text
	if err := p.header(); err != nil {
		return nil, err
	}
	for p.next() {
		if err := p.entry(); err != nil {
			return nil, err
		}
	}
	if err := p.build(); err != nil {
		return nil, err
	}
	return &p.Problem, p.Program.Validate()
}

// Duals maps the program's dual vector z to the entries of the dual matrix Y: block by block, the
// diagonal of a diagonal one, and of any other the lower triangle, column by column.
func (p *Problem) Duals(z []float64) []float64 {
	duals := slices.Clone(z)
	rest := duals
	for _, c := range p.Program.Cones {
		if c.Kind == cone.Semidefinite {
			svec.Unweight(rest[:c.Dim])
		}
		rest = rest[c.Dim:]
	}
	return duals
}

type parser struct {
	Problem
	lines.Scanner
	// sizes are those of the file, and firstRows has one more entry.
	sizes, firstRows []int
	// entries has F₀ as column 0.
	entries lines.Entries
	// integers has the lines that follow *INTEGER.
	integers   []numbered
	inIntegers bool
}

type numbered struct {
	line int
	text string
}

func isSeparator(r rune) bool {
	return r <= ' ' || r == ',' || r == '(' || r == ')' || r == '{' || r == '}' || r == '='
}

func isComment(field string) bool { return field[0] == '"' || field[0] == '*' }

// next moves to the next line that is not a comment.
func (p *parser) next() bool {
	for p.Rest != "" {
		p.Text, p.Rest, _ = strings.Cut(p.Rest, "\n")
		p.Number++
		p.Fields = slices.AppendSeq(p.Fields[:0], strings.FieldsFuncSeq(p.Text, isSeparator))
		switch {
		case len(p.Fields) == 0:
		case !isComment(p.Fields[0]):
			p.inIntegers = false
			return true
		default:
			word := strings.Trim(p.Text, "* \t\r")
			if p.inIntegers = p.inIntegers && word != "" && word[0] >= '0' && word[0] <= '9'; p.inIntegers {
				p.integers = append(p.integers, numbered{p.Number, word})
			}
			p.inIntegers = p.inIntegers || word == "INTEGER"
		}
	}
	return false
}

// list reads so many numbers from a new line on. Text may follow the last.
func (p *parser) list(count int, what string, take func(field string) error) error {
	for found := 0; found < count; {
		if !p.next() {
			return p.Errorf("the file ends where %s should follow; it seems to be cut short", what)
		}
		for _, field := range p.Fields {
			if found == count {
				if _, err := strconv.ParseFloat(field, 64); err == nil {
					return p.Errorf("expected %s, which ends before the %.40s on this line", what, field)
				}
				break
			}
			if err := take(field); err != nil {
				return err
			}
			found++
		}
	}
	return nil
}

func (p *parser) count(what string) (n int, err error) {
	err = p.list(1, what, func(field string) error {
		if n, err = strconv.Atoi(field); err != nil || n < 1 {
			return p.Errorf("expected %s, a whole number from 1 up, but found %.40q", what, field)
		}
		return nil
	})
	return n, err
}

func (p *parser) header() error {
	if strings.TrimSpace(p.Rest) == "" {
		return errors.New("the file is empty")
	}
	variables, err := p.count("the number of variables")
	if err != nil {
		return err
	}
	blocks, err := p.count("the number of blocks")
	if err != nil {
		return err
	}
	p.firstRows = []int{0}
	if err := p.list(blocks, "a size for each block", p.addBlock); err != nil {
		return err
	}
	return p.list(variables, "a cost for each variable", func(field string) error {
		cost, err := p.Finite(field)
		p.Program.Q = append(p.Program.Q, cost)
		return err
	})
}

func (p *parser) addBlock(field string) error {
	const mostRows = 1 << 30
	size, err := strconv.Atoi(field)
	if err != nil && !errors.Is(err, strconv.ErrRange) || size == 0 {
		return p.Errorf("the size of block %d is %.40q but must be a whole number other than 0", len(p.sizes)+1, field)
	}
	size = min(max(size, -mostRows), mostRows)
	c, first := cone.Cone{Kind: cone.Nonnegative, Dim: max(size, -size)}, p.firstRows[len(p.sizes)]
	if size > 1 {
		c = cone.Cone{Kind: cone.Semidefinite, Dim: svec.Len(min(size, 1<<16))}
	}
	if c.Dim >= mostRows-first {
		return p.Errorf("with a size of %.40s for block %d, the blocks have over a billion entries", field, len(p.sizes)+1)
	}
	p.sizes, p.firstRows, p.Line = append(p.sizes, size), append(p.firstRows, first+c.Dim), p.Number
	p.Program.Cones = append(p.Program.Cones, c)
	return nil
}

func (p *parser) index(field, what string, least, most int) (int, error) {
	i, err := strconv.Atoi(field)
	if err != nil || i < least || i > most {
		return 0, p.Errorf("the %s is %.40q but must be a whole number from %d to %d", what, field, least, most)
	}
	return i, nil
}

func (p *parser) entry() error {
	const fields = 5
	if len(p.Fields) < fields || len(p.Fields) > fields && strings.ContainsAny(p.Fields[fields][:1], "0123456789+-.") {
		return p.Errorf("expected a matrix, a block, a row, a column and a value, as the sparse format has them, but found %.40q", p.Text)
	}
	matrix, err := p.index(p.Fields[0], "matrix", 0, len(p.Program.Q))
	if err != nil {
		return err
	}
	block, err := p.index(p.Fields[1], "block", 1, len(p.sizes))
	if err != nil {
		return err
	}
	size := p.sizes[block-1]
	i, err := p.index(p.Fields[2], "row", 1, max(size, -size))
	if err != nil {
		return err
	}
	j, err := p.index(p.Fields[3], "column", 1, max(size, -size))
	if err != nil {
		return err
	}
	value, err := p.Finite(p.Fields[4])
	row := i - 1
	switch {
	case err != nil:
		return err
	case size > 0:
		row = svec.Index(size, i-1, j-1)
	case i != j:
		return p.Errorf("block %d is diagonal, as its size is negative, but this entry is in row %d and column %d", block, i, j)
	}
	if value *= -svec.Weight(i, j); !num.IsFinite(value) {
		return p.Errorf("the coefficient %.40q is too large", p.Fields[4])
	}
	p.entries.Add(p.firstRows[block-1]+row, matrix, value, p.Number)
	return nil
}

func (p *parser) build() (err error) {
	program, rows := p.Program, p.firstRows[len(p.sizes)]
	if len(p.entries.List) == 0 {
		return p.Errorf("the file ends without an entry of any matrix; it seems to be cut short")
	}
	if err := lines.CheckProgramMemory(rows+len(program.Q), len(p.entries.List)); err != nil {
		return err
	}
	if first, second, found := p.entries.Repeated(rows, len(program.Q)+1); found {
		p.Number = p.entries.Lines[second]
		return p.Errorf("this entry or its mirror image has a value already, on line %d; give one triangle only", p.entries.Lines[first])
	}
	for _, mark := range p.integers {
		p.Number = mark.line
		j, err := p.index(mark.text, "integer variable", 1, len(program.Q))
		if err != nil {
			return err
		}
		program.Integer = append(program.Integer, j-1)
	}
	slices.Sort(program.Integer)
	program.Integer, program.B = slices.Compact(program.Integer), make([]float64, rows)
	a := p.entries.List[:0]
	for _, e := range p.entries.List {
		switch {
		case e.Value == 0:
		case e.Col == 0:
			program.B[e.Row] = e.Value
		default:
			a = append(a, cone.Entry{Row: e.Row, Col: e.Col - 1, Value: e.Value})
		}
	}
	program.A, err = cone.NewMatrix(rows, len(program.Q), a)
	return err
}
