package layers

import (
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/internal/seq"
)

// Mentioned lists the definitions that d's text names. Once a param or set is
// given from outside, only its shape counts.
func (d *Definition) Mentioned(given bool) []*Definition {
	switch {
	case given:
		return d.inShape
	case d.Assignment.Statement != nil:
		return slices.Concat(d.inShape, d.inAssignment)
	case len(d.inShape) == 0:
		return d.inValue
	}
	return slices.Concat(d.inShape, d.inValue)
}

// findCycles reports lets, defs and outputs that depend on themselves. A cycle
// through a param shows only in evaluation, since data may break it.
func (m *Model) findCycles() {
	const (
		unseen = iota
		open
		closed
	)
	state := make([]uint8, len(m.Definitions))
	var path []*Definition
	var visit func(d *Definition)
	visit = func(d *Definition) {
		switch {
		case d.IsData() || state[d.ID] == closed:
		case state[d.ID] == open:
			if !d.Faulty {
				m.Faults = append(m.Faults, CycleFault(path[slices.Index(path, d):]))
				d.Faulty = true
			}
		default:
			state[d.ID], path = open, append(path, d)
			for _, next := range d.inValue {
				visit(next)
			}
			state[d.ID], path = closed, path[:len(path)-1]
		}
	}
	for _, d := range m.Definitions {
		if state[d.ID] == unseen {
			visit(d)
		}
	}
}

// CycleFault reports definitions of which each needs the next, and the last the first.
func CycleFault(cycle []*Definition) Fault {
	const most = 50
	first := cycle[0]
	names := seq.Map(cycle[:min(len(cycle), most)], func(d *Definition) string { return d.Label })
	if len(cycle) > most {
		names = append(names, "…")
	}
	route := strings.Join(append(names, first.Label), " → ")
	switch {
	case first.Word == "def":
		return first.Spot().Faultf("%s calls itself, in the cycle %s; a def allows no recursion, so use a for clause, cumsum or cumprod", first.Label, route)
	case first.IsData():
		spot := first.Spot()
		if first.Assignment.Statement != nil {
			spot = first.Assignment.Spot()
		}
		return spot.Faultf("%s depends on itself, in the cycle %s; give one of these a value of its own", first.Label, route)
	}
	return first.Spot().Faultf("%s depends on itself, in the cycle %s; define one of these without the others, or add to a let with +=", first.Label, route)
}
