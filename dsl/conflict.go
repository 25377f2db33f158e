package dsl

import (
	"slices"

	"github.com/cvxgo/cvxgo/internal/problem/diagnose"
)

// Conflict is a small set of constraint entries that cannot hold together, given
// the variables' declared signs and the objective's domain.
type Conflict struct {
	Members []ConflictMember
	// Minimal reports that the others were shown to hold without any one member.
	Minimal bool
	// Solves counts the extra solves that were spent.
	Solves int
	// Remedy is nil if none was found.
	Remedy *Remedy
	// RestsOnIntegrality reports that the members could hold if the integer variables could be fractions.
	RestsOnIntegrality bool

	text string
}

// ConflictMember is one entry of a constraint, or a whole matrix inequality.
type ConflictMember struct {
	Constraint Constraint
	Name       string
	File       string
	Line       int
	// Index is the constraint's index in its family, and then the entry's in the constraint.
	Index []int
}

// Remedy is the least amount by which one constraint of a conflict would have to give.
type Remedy struct {
	// Member belongs to the constraint. All its entries, and those of its family, give alike.
	Member ConflictMember
	// Amount is in the units of the constraint's sides. A matrix inequality gives by that multiple of the identity.
	Amount float64
	// Suffices reports that the whole problem would be feasible, not only the conflict's members.
	Suffices bool
}

func newConflict(c *diagnose.Conflict, in *instance) *Conflict {
	if c == nil {
		return nil
	}
	conflict := &Conflict{Minimal: c.Minimal, Solves: c.Solves, RestsOnIntegrality: c.Integers != nil, text: c.String()}
	for _, m := range c.Members {
		member := ConflictMember{Constraint: in.given[m.Position], Name: m.Constraint.Name, Index: m.Index}
		if m.Constraint.Source != nil {
			member.File, member.Line, _ = m.Constraint.Source.Position()
		}
		conflict.Members = append(conflict.Members, member)
	}
	if i := slices.IndexFunc(c.Members, func(m diagnose.Member) bool { return m.Constraint == c.Loosen }); i >= 0 {
		conflict.Remedy = &Remedy{conflict.Members[i], c.By, c.Suffices}
	}
	return conflict
}

// String explains the conflict in a few lines, with runs of indexes shortened,
// as in "floor[0..29], start".
func (c *Conflict) String() string {
	if c == nil {
		return "no conflict"
	}
	return c.text
}
