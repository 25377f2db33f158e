package diagnose

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/problem"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// Conflict is a set of constraint entries that cannot hold together.
type Conflict struct {
	Members []Member
	// Minimal reports that the rest were shown to hold without any one member.
	Minimal bool
	Solves  int
	// Loosen, unless nil, would have to be loosened by the amount By. Suffices reports
	// that the whole problem would then be feasible.
	Loosen   *expr.Constraint
	By       float64
	Suffices bool
	// Signs and Semidefinite name variables whose declarations may take part, and Domain
	// reports that the objective's domain does.
	Signs, Semidefinite []string
	Domain              bool
	// Booleans names those whose range may take part, and Integers, unless fractions
	// would not help, the variables that must be whole.
	Booleans, Integers []string
}

// Member is one entry of a constraint, or a whole matrix inequality.
type Member struct {
	Constraint *expr.Constraint
	// Position is the constraint's place in the problem.
	Position int
	// Index is the constraint's index in its family, and then the entry's in the constraint.
	Index []int
}

func members(p *problem.Problem, items []int) []Member {
	type key struct{ constraint, entry int }
	var members []Member
	seen := map[key]bool{}
	for _, item := range items {
		k, _, entry := p.Locate(item)
		if c := p.Constraints[k]; !seen[key{k, entry}] {
			seen[key{k, entry}] = true
			index := c.Member
			if !c.IsMatrix() {
				index = c.Index(entry)
			}
			members = append(members, Member{c, k, index})
		}
	}
	return members
}

// mostRuns bounds the runs of indexes, and the constraints, that a summary spells out.
const mostRuns = 12

// Summary lists the members with their runs shortened: "floor[0..29], start".
func (c *Conflict) Summary() string {
	var keys []string
	families := map[string][]Member{}
	for _, m := range c.Members {
		key := problem.FamilyKey(m.Constraint)
		if families[key] == nil {
			keys = append(keys, key)
		}
		families[key] = append(families[key], m)
	}
	return joinSome(seq.Map(keys, func(key string) string { return summarize(families[key]) }), ", ")
}

func joinSome(words []string, separator string) string {
	if len(words) > mostRuns {
		words = append(words[:mostRuns:mostRuns], fmt.Sprintf("and %d more", len(words)-mostRuns))
	}
	return strings.Join(words, separator)
}

// A box is a run of indexes on each axis.
type box struct{ from, to []int }

func summarize(members []Member) string {
	label, rank := problem.Label(members[0].Constraint), len(members[0].Index)
	labelOf := func(int, int) string { return "" }
	if labels := members[0].Constraint.Labels; labels != nil {
		labelOf = labels.Label
	}
	var boxes []box
	for _, m := range members {
		if len(m.Index) == rank {
			boxes = append(boxes, box{m.Index, slices.Clone(m.Index)})
		}
	}
	for axis := rank - 1; axis >= 0; axis-- {
		if !slices.ContainsFunc(boxes, func(b box) bool { return labelOf(axis, b.from[axis]) != "" }) {
			boxes = mergeAlong(boxes, axis)
		}
	}
	if rank == 0 {
		if len(members) > 1 {
			return fmt.Sprintf("%s %d times", label, len(members))
		}
		return label
	}
	words := seq.Map(boxes, func(b box) string { return b.text(labelOf) })
	if rank == 1 {
		return label + "[" + joinSome(words, ", ") + "]"
	}
	return label + "[" + joinSome(words, "; ") + "]"
}

// mergeAlong joins boxes that touch along one axis and agree on the others.
func mergeAlong(boxes []box, axis int) []box {
	slices.SortStableFunc(boxes, func(a, b box) int { return slices.Compare(a.from, b.from) })
	var merged []box
	open := map[string]int{}
	for _, b := range boxes {
		key := fmt.Sprint(b.from[:axis], b.to[:axis], b.from[axis+1:], b.to[axis+1:])
		if i, ok := open[key]; ok && merged[i].to[axis]+1 >= b.from[axis] {
			merged[i].to[axis] = b.to[axis]
			continue
		}
		open[key], merged = len(merged), append(merged, b)
	}
	return merged
}

func (b box) text(labelOf func(axis, index int) string) string {
	words := make([]string, len(b.from))
	for axis, from := range b.from {
		if words[axis] = strconv.Itoa(from); b.to[axis] > from {
			words[axis] += ".." + strconv.Itoa(b.to[axis])
		} else if label := labelOf(axis, from); label != "" {
			words[axis] = strconv.Quote(label)
		}
	}
	return strings.Join(words, ", ")
}

// IntegralityNote says that a conflict rests on the integrality of some of these variables.
func IntegralityNote(names []string) string {
	return "this rests on integrality: there would be no conflict with fractions in " + joinSome(names, ", ")
}

// String explains the conflict in a few lines.
func (c *Conflict) String() string {
	var with []string
	if c.Signs != nil {
		with = append(with, "the declared sign of "+joinSome(c.Signs, " or "))
	}
	if c.Booleans != nil {
		with = append(with, "the range 0 to 1 of "+joinSome(c.Booleans, " or "))
	}
	if c.Semidefinite != nil {
		with = append(with, "that "+joinSome(c.Semidefinite, " or ")+" is psd")
	}
	if c.Domain {
		with = append(with, "the domain of the objective")
	}
	given := ""
	if with != nil {
		given = ", given " + strings.Join(with, " and ")
	}
	var text string
	switch len(c.Members) {
	case 0:
		text = "no point is possible even without the constraints" + given
	case 1:
		text = c.Summary() + " cannot hold" + given
	default:
		text = "these cannot hold together" + given + ": " + c.Summary()
	}
	if c.Integers != nil {
		text += "\n" + IntegralityNote(c.Integers)
	}
	if !c.Minimal {
		text += fmt.Sprintf("\nsome of them may not be needed: %d extra solves did not settle that", c.Solves)
	}
	amount := fmt.Sprintf("%.6g", c.By)
	if c.Loosen != nil && c.Loosen.IsMatrix() {
		amount += " times the identity"
	}
	switch {
	case c.Suffices:
		text += fmt.Sprintf("\nloosening %s by %s would make the problem feasible", problem.Label(c.Loosen), amount)
	case c.Loosen != nil:
		text += fmt.Sprintf("\nloosening %s by %s would end this conflict, though there may be others", problem.Label(c.Loosen), amount)
	}
	return text
}
