// Package label has the names along the axes of an array, and the rules by which
// functions match them and pass them on.
package label

import (
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// An Axis holds the labels along one axis of an array.
type Axis struct {
	Names []string
	// Source is the set or file that the labels are cut from.
	Source *Source
	// positions is built on demand, and holds Repeated for a label that is.
	positions map[string]int
	// lowered is built on demand.
	lowered *Axis
}

// A Source is a set or file that labels come from. It is compared by its address.
type Source struct{ Name string }

// Repeated is the position of a label that occurs more than once.
const Repeated = -1

// Axes holds nil for an axis without labels.
type Axes [array.MaxRank]*Axis

// Find returns the position of a label.
func (a *Axis) Find(label string) (position int, found bool) {
	if a.positions == nil {
		a.positions = make(map[string]int, len(a.Names))
		for i, name := range a.Names {
			if _, seen := a.positions[name]; seen {
				i = Repeated
			}
			a.positions[name] = i
		}
	}
	position, found = a.positions[label]
	return position, found
}

// FindInAnyCase is like Find, but falls back on another letter case.
func (a *Axis) FindInAnyCase(label string) (position int, found bool) {
	if position, found = a.Find(label); found {
		return position, true
	}
	if a.lowered == nil {
		a.lowered = &Axis{Names: seq.Map(a.Names, strings.ToLower)}
	}
	return a.lowered.Find(strings.ToLower(label))
}

// Cut returns the labels at some positions.
func (a *Axis) Cut(positions []int) *Axis {
	if a == nil {
		return nil
	}
	names := seq.Map(positions, func(at int) string { return a.Names[at] })
	return &Axis{Names: names, Source: a.Source}
}

// Reversed returns the labels of the transpose.
func (a Axes) Reversed(rank int) Axes {
	slices.Reverse(a[:rank])
	return a
}

// Without returns the labels that are left when an axis is dropped.
func (a Axes) Without(axis int) (rest Axes) {
	copy(rest[:], a[:axis])
	copy(rest[axis:], a[axis+1:])
	return rest
}

// Lists returns a copy of the labels of each axis, or nil if no axis has any.
func (a Axes) Lists(rank int) [][]string {
	if a == (Axes{}) {
		return nil
	}
	lists := make([][]string, rank)
	for i := range lists {
		if a[i] != nil {
			lists[i] = append([]string{}, a[i].Names...)
		}
	}
	return lists
}

// Select returns the labels that an index leaves. Several lists pick single entries, which have none.
func (a Axes) Select(rank int, selectors []array.Selector) (labels Axes) {
	var kept, listed []*Axis
	for i, axis := range a[:rank] {
		var s array.Selector
		if i < len(selectors) {
			s = selectors[i]
		}
		if _, dropped := s.Single(); dropped {
			continue
		}
		if axis != nil && !s.IsAll() {
			positions, _ := s.Positions(len(axis.Names))
			axis = axis.Cut(positions)
		}
		if _, isList := s.Listed(); isList {
			listed = append(listed, axis)
		} else {
			kept = append(kept, axis)
		}
	}
	if len(listed) > 1 {
		listed = []*Axis{nil}
	}
	if listed != nil {
		kept = slices.Insert(kept, array.ListAxis(selectors), listed...)
	}
	copy(labels[:], kept)
	return labels
}
