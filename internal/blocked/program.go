// Package blocked holds cone programs whose A keeps its dense blocks apart, without an index for each entry.
// The compiler knows such blocks, and that a model repeats them. In this form they reach the solver as they are.
package blocked

import (
	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/phase"
)

// Program is like [cone.Program].
type Program struct {
	P       cone.Matrix
	Q       []float64
	Offset  float64
	A       Matrix
	B       []float64
	Cones   []cone.Cone
	Integer []int
}

// Of returns a program without blocks, which shares the memory of p.
func Of(p *cone.Program) *Program {
	return &Program{P: p.P, Q: p.Q, Offset: p.Offset, A: Matrix{Loose: p.A}, B: p.B, Cones: p.Cones, Integer: p.Integer}
}

// Plain returns the program with its blocks written out. It shares all that it can.
func (p *Program) Plain(within *phase.Phase) *cone.Program { return p.with(p.A.plain(within)) }

func (p *Program) with(a cone.Matrix) *cone.Program {
	return &cone.Program{P: p.P, Q: p.Q, Offset: p.Offset, A: a, B: p.B, Cones: p.Cones, Integer: p.Integer}
}

// Validate is [cone.Program.Validate] for all but the blocks, for which the compiler answers.
func (p *Program) Validate() error { return p.with(p.A.Loose).Validate() }
