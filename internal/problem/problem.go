// Package problem compiles expressions to a cone program, with the maps that take
// the solver's answer back to them. It starts no solve.
package problem

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"sort"
	"sync"

	"github.com/cvxgo/cvxgo/internal/expr"
)

// Problem is an objective and constraints, with all their numbers known.
type Problem struct {
	// Objective is nil if any feasible point will do.
	Objective   *expr.Node
	Maximize    bool
	Constraints []*expr.Constraint
	// Fixed holds, for some variables, the entries that are already decided, and NaN for the others.
	Fixed map[*expr.Node][]float64
	// Varies marks the constraints that depend on parameters. It is nil if the problem has none.
	Varies []bool

	// An item is one entry of one comparison. Those of constraint k are numbered
	// from starts[k], comparison by comparison.
	starts   []int
	numbered sync.Once
}

func (p *Problem) numberItems() {
	p.starts = make([]int, len(p.Constraints)+1)
	for k, c := range p.Constraints {
		p.starts[k+1] = p.starts[k] + c.Parts()*c.Shape().Size()
	}
}

// FirstItem returns the first item of one comparison of constraint k.
func (p *Problem) FirstItem(k, part int) int {
	return p.starts[k] + part*p.Constraints[k].Shape().Size()
}

// ItemCount returns the number of items, once the problem has been compiled.
func (p *Problem) ItemCount() int { return p.starts[len(p.Constraints)] }

// Locate returns the positions of an item's constraint, comparison and entry.
func (p *Problem) Locate(item int) (constraint, part, entry int) {
	constraint = sort.SearchInts(p.starts, item+1) - 1
	size, offset := p.Constraints[constraint].Shape().Size(), item-p.starts[constraint]
	return constraint, offset / size, offset % size
}

// Sense is the factor that turns the objective into one to minimize.
func (p *Problem) Sense() float64 {
	if p.Maximize {
		return -1
	}
	return 1
}

// HasRelaxedDomain reports whether some function has a domain that the cone program does not enforce.
func (p *Problem) HasRelaxedDomain() bool {
	return p.Objective != nil && p.Objective.HasRelaxedDomain() || slices.ContainsFunc(p.Constraints, (*expr.Constraint).HasRelaxedDomain)
}

// CompileChecked compiles the problem, or returns all its faults, or the context's error.
func CompileChecked(ctx context.Context, p *Problem, variant Variant) (*Compiled, []*expr.Error, error) {
	sound, errs := p.soundPart()
	// That is compiled in any case, for NaN and infinities show only then.
	c, err := Compile(ctx, sound, variant)
	if fault, ok := errors.AsType[*expr.Error](err); ok {
		return nil, append(errs, fault), nil
	} else if err != nil {
		return nil, errs, err
	}
	errs = append(errs, c.faults...)
	if errs == nil && sound != p {
		errs = []*expr.Error{{Cause: "the problem is built on an expression that has an error"}}
	}
	return c, errs, nil
}

// soundPart returns the problem without its faulty parts, or itself if it has none, and their faults.
func (p *Problem) soundPart() (*Problem, []*expr.Error) {
	var errs []*expr.Error
	objective := p.Objective
	if objective != nil {
		if errs = expr.ObjectiveErrors(objective, p.Maximize); errs != nil || objective.Bad() {
			objective = nil
		}
	}
	if objective == p.Objective && !slices.ContainsFunc(p.Constraints, (*expr.Constraint).Faulty) {
		return p, nil
	}
	sound := &Problem{Objective: objective, Maximize: p.Maximize, Fixed: p.Fixed}
	for _, c := range p.Constraints {
		if c.Faulty() {
			errs = append(errs, c.Errors()...)
		} else {
			sound.Constraints = append(sound.Constraints, c)
		}
	}
	return sound, errs
}

// Label returns a constraint's name, or else its place, or else its text.
func Label(c *expr.Constraint) string {
	switch {
	case c.Name != "":
		return c.Name
	case c.Source == nil:
		return c.String()
	}
	file, line, _ := c.Source.Position()
	return fmt.Sprintf("(%s:%d)", filepath.Base(file), line)
}

// FamilyKey is the same for the constraints that the user wrote as one.
func FamilyKey(c *expr.Constraint) string {
	if c.Source == nil {
		return fmt.Sprintf("%p", c)
	}
	file, line, column := c.Source.Position()
	return fmt.Sprint(c.Name, file, line, column)
}

// SameFamily reports whether two constraints have one [FamilyKey].
func SameFamily(a, b *expr.Constraint) bool {
	return a == b || a.Name == b.Name && a.Source != nil && (a.Source == b.Source || FamilyKey(a) == FamilyKey(b))
}
