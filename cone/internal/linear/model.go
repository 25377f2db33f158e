// Package linear is a linear or quadratic program as MPS and LP files state it, with
// the ways from there to a cone program and back.
package linear

import (
	"fmt"
	"math"

	"github.com/cvxgo/cvxgo/cone/internal/lines"
	"github.com/cvxgo/cvxgo/internal/diag"
	"github.com/cvxgo/cvxgo/internal/nearest"
	"github.com/cvxgo/cvxgo/internal/phase"
)

// Model optimizes Constant + cᵀx + ½·xᵀQx within limits on Ax and on x.
type Model struct {
	Name, Objective string
	Maximize        bool
	Constant        float64
	Rows            []Interval
	Columns         []Column
	// Entries at one place add up. Q is an upper triangle.
	A, Q  lines.Entries
	Notes []error

	columnNames lines.Names
	// late lists the columns that were first named after the rows.
	late []int
}

// Interval is the limits of a row or a column, with the lines that state them.
type Interval struct {
	Name                 string
	Lower, Upper         float64
	LowerLine, UpperLine int
}

// Column is a variable.
type Column struct {
	Interval
	Cost float64
	// HasLower says that the lower bound is not the default, 0.
	HasLower bool
	Integer  bool
}

// SetLower replaces the lower bound.
func (c *Column) SetLower(value float64, line int) {
	c.Lower, c.HasLower, c.LowerLine = value, true, line
}

// SetUpper replaces the upper bound.
func (c *Column) SetUpper(value float64, line int) { c.Upper, c.UpperLine = value, line }

// Limit returns what a bound or a right-hand side stands for. CPLEX, Gurobi and HiGHS
// take one of 1e20 or more in size as infinite.
func Limit(value float64) float64 {
	if math.Abs(value) >= 1e20 {
		return math.Copysign(math.Inf(1), value)
	}
	return value
}

// HasColumn reports whether a column has that name.
func (m *Model) HasColumn(name string) bool { return m.columnNames.Has(name) }

// Column returns the position of a column, which is added if it is new.
func (m *Model) Column(name string, line int) int {
	j, isNew := m.columnNames.Add(name)
	if isNew {
		m.Columns = append(phase.Grow(nil, m.Columns, 1), Column{Interval: Interval{Name: name, Upper: math.Inf(1), LowerLine: line}})
	}
	return j
}

// LateColumn is like [Model.Column] where a new name may be a misspelling, and so gets a note.
func (m *Model) LateColumn(name string, line int) int {
	if j, ok := m.columnNames.Find(name); ok {
		return j
	}
	m.late = append(m.late, len(m.Columns))
	return m.Column(name, line)
}

// Notef records something that the user should hear about a line.
func (m *Model) Notef(line int, format string, args ...any) {
	m.Notes = append(m.Notes, diag.OnLine(line, format, args...))
}

func (m *Model) noteLateColumns() {
	if len(m.late) == 0 {
		return
	}
	first, more := &m.Columns[m.late[0]], ""
	if len(m.late) > 1 {
		more = fmt.Sprintf(", as are %d more", len(m.late)-1)
	}
	if match, ok := nearest.Match(first.Name, m.columnNames.List[:m.late[0]]); ok {
		more += fmt.Sprintf("; did you mean %.40q?", match)
	}
	m.Notef(first.LowerLine, "%.40q is in no row, and is taken as one more variable%s", first.Name, more)
}
