package diagnose

import (
	"slices"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/blocked"
)

// interiorProgram returns the constraints, with their rows first, so that their answer has the partners of openings positive
// if it can. An interior-point method does that by itself. A search ends at any whole point, so it must maximize Σ min(partner, 1).
func (r *recession) interiorProgram() *blocked.Program {
	p := *r.Program
	if p.Q = make([]float64, len(r.Q)); len(p.Integer) == 0 {
		return &p
	}
	var entries []cone.Entry
	copies := map[int]int{} // of each partner, the row that bounds its minimum
	p.B = slices.Clone(r.B)
	for o := range r.openings {
		if _, seen := copies[o.partner]; seen || !r.hasTerms[o.partner] {
			continue
		}
		row, col := len(p.B), len(p.Q)
		entries = append(entries, cone.Entry{Row: row, Col: col, Value: 1}, cone.Entry{Row: row + 1, Col: col, Value: 1})
		copies[o.partner], p.B, p.Q = row, append(p.B, r.B[o.partner], 1), append(p.Q, -1)
	}
	for j := range r.Q {
		for i, value := range r.A.Column(j) {
			entries = append(entries, cone.Entry{Row: i, Col: j, Value: value})
			if row, ok := copies[i]; ok {
				entries = append(entries, cone.Entry{Row: row, Col: j, Value: value})
			}
		}
	}
	p.Cones = append(slices.Clip(r.Cones), cone.Cone{Kind: cone.Nonnegative, Dim: len(p.B) - len(r.B)})
	p.P = cone.Matrix{}
	p.A = blocked.Matrix{}
	p.A.Loose, _ = cone.NewMatrix(len(p.B), len(p.Q), entries) // all are in range
	return &p
}
