// Package mpstest helps to test the readers of MPS and LP files.
package mpstest

import (
	"fmt"
	"strings"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/cone/mps"
)

// Describe writes what a reader returned: the error, or else the sense, the columns, the objective,
// each row of the program, the notes, and any integer columns.
func Describe(p *mps.Problem, err error) string {
	if err != nil {
		return err.Error()
	}
	program := p.Program
	rows := make([]string, len(program.B))
	for j, name := range p.Columns {
		index, values := program.A.Column(j)
		for k, i := range index {
			rows[i] += fmt.Sprintf("%+g%s", values[k], name)
		}
	}
	for i, origin := range p.Origins {
		relation := "<="
		if first := program.Cones[0]; first.Kind == cone.Zero && i < first.Dim {
			relation = "="
		}
		if rows[i] += fmt.Sprint(relation, program.B[i]); !origin.Bound {
			rows[i] = p.Rows[origin.Index] + ":" + rows[i]
		}
	}
	text := fmt.Sprintf("max=%v %v q=%v+%v P=%v %s %v", p.Maximize, p.Columns, program.Q, program.Offset, program.P.Values, strings.Join(rows, " "), p.Notes)
	for _, j := range program.Integer {
		text += " int:" + p.Columns[j]
	}
	return text
}
