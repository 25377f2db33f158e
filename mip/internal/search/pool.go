package search

import (
	"slices"

	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/mip/internal/descent"
	"github.com/cvxgo/cvxgo/mip/internal/simplex"
)

// cutKind says what a cut rests on.
type cutKind uint8

const (
	// tangent cuts support a cone. They are cheaper to find again than to look up.
	tangent cutKind = iota
	// integral cuts rest on integrality, and wait in the pool while they are out of the LP.
	integral
)

// oldest is the number of solves for which a cut of each kind may be slack and stay in the LP.
var oldest = [...]int{tangent: 3, integral: 30}

const (
	// A cut comes back from the pool if it is violated by poolViolation of its largest coefficient.
	poolViolation = 1e-4
	// mostPooled bounds the pool.
	mostPooled = 2000
	// Scans of the pool may take poolShare of the sum of the tree's work and freePoolWork.
	poolShare, freePoolWork = 0.01, 1e8
)

// cut is a row that holds in the whole tree.
type cut struct {
	simplex.Row
	kind   cutKind
	isInLP bool
	age    int
}

// cutSet has the cuts of a tree.
type cutSet struct {
	// active are the rows of the LP after those of the problem.
	active []*cut
	pool   []*cut
	remove []bool
	scans  account
}

// warmStart is an optimal basis, with the cuts that are tight in it, or else a state of descent.
type warmStart struct {
	basis *simplex.Basis
	cuts  []*cut
	state *descent.State
}

// addCuts adds rows in the level's columns, and reports whether there were any.
func (t *tree) addCuts(rows []simplex.Row, kind cutKind) bool {
	if len(rows) > 0 {
		t.dropOldCuts()
	}
	for _, row := range rows {
		t.lastCutID++
		row.ID = t.lastCutID
		c := &cut{Row: row, kind: kind}
		if t.activateCut(c); kind == integral && len(t.cuts.pool) < mostPooled {
			t.cuts.pool = append(t.cuts.pool, c)
		}
	}
	return len(rows) > 0
}

func (t *tree) activateCut(c *cut) {
	if c.age = 0; !c.isInLP {
		c.isInLP, t.cuts.active = true, append(t.cuts.active, c)
		t.lp.AddRows(c.Row)
	}
}

func (t *tree) ageCuts() {
	for k, c := range t.cuts.active {
		if c.age++; !t.lp.IsRowBasic(len(t.Rows) + k) {
			c.age = 0
		}
	}
}

func (t *tree) dropOldCuts() { t.dropCuts(func(c *cut) bool { return c.age > oldest[c.kind] }) }

// dropCuts takes slack cuts out of the LP.
func (t *tree) dropCuts(isUnwanted func(*cut) bool) {
	s := &t.cuts
	s.remove = slices.Grow(s.remove[:0], t.lp.NumRows())[:t.lp.NumRows()]
	clear(s.remove)
	for k, c := range s.active {
		if i := len(t.Rows) + k; isUnwanted(c) && t.lp.IsRowBasic(i) {
			s.remove[i], c.isInLP = true, false
		}
	}
	s.active = slices.DeleteFunc(s.active, func(c *cut) bool { return !c.isInLP })
	t.lp.DeleteRows(s.remove)
}

// separatePool brings back the cuts that the LP's point violates, and reports whether there were any.
func (t *tree) separatePool() (found bool) {
	if t.cuts.scans.budget(poolShare, t.effort()+freePoolWork) < 0 {
		return false
	}
	before := t.effort()
	defer func() { t.cuts.scans.charge(t.effort()-before, found) }()
	for _, c := range t.cuts.pool {
		if c.isInLP {
			continue
		}
		activity := 0.0
		for k, j := range c.Index {
			activity += c.Value[k] * t.x[j]
		}
		t.domain.Work += int64(len(c.Index))
		if violation := max(c.Lower-activity, activity-c.Upper); violation > 0 && violation > poolViolation*num.MaxAbs(c.Value) {
			t.activateCut(c)
			found = true
		}
	}
	return found
}

func (t *tree) saveBasis() *warmStart {
	var tight []*cut
	for k, c := range t.cuts.active {
		if !t.lp.IsRowBasic(len(t.Rows) + k) {
			tight = append(tight, c)
		}
	}
	return &warmStart{basis: t.lp.Basis(), cuts: slices.Clone(tight)}
}

func (t *tree) restoreBasis(warm *warmStart) {
	if warm.basis == nil {
		if t.dense != nil {
			t.dense.Restore(warm.state)
		}
		return
	}
	for _, c := range warm.cuts {
		t.activateCut(c)
	}
	t.lp.SetBasis(warm.basis)
	t.dropOldCuts()
}
