package outer

import (
	"slices"

	"github.com/cvxgo/cvxgo/mip/internal/domain"
)

// aliasPasses bounds the passes over the equalities. Each finds the aliases that the one before exposed.
const aliasPasses = 4

// substitution sees through the columns that only name an entry of a cone, as files and
// modelling layers write them. The equalities stay in the LP, for its presolve to remove.
type substitution struct {
	// alias gives a continuous column as a form of at most one other.
	alias map[int]form
	// definition gives a continuous column by the one row that it is in.
	definition map[int]form
}

func (b *builder) findSubstitutions() {
	b.alias, b.definition = map[int]form{}, map[int]form{}
	uses := make([]int, len(b.Cost))
	for _, row := range b.Rows {
		for _, j := range row.Index {
			uses[j]++
		}
	}
	for j, lower := range b.Lower {
		if lower == b.Upper[j] {
			b.alias[j] = constant(lower)
		}
	}
	for pass, found := 0, -1; pass < aliasPasses && found < len(b.alias); pass++ {
		found = len(b.alias)
		for _, row := range b.Rows {
			if row.Lower == row.Upper {
				b.within.Step(len(row.Index))
				b.findAlias(b.resolve(form{row.Index, row.Value, -row.Lower}), uses)
			}
		}
	}
	b.findDefinitions()
}

// findAlias solves a short equality f = 0 for its continuous column in the fewest rows.
func (b *builder) findAlias(f form, uses []int) {
	if len(f.index) > 2 {
		return
	}
	chosen := -1
	for k, j := range f.index {
		if !b.Integer[j] && (chosen < 0 || uses[j] <= uses[f.index[chosen]]) {
			chosen = k
		}
	}
	if chosen >= 0 {
		b.alias[f.index[chosen]] = solveFor(f, chosen)
	}
}

// solveFor returns the value of the kth column of f where f = 0.
func solveFor(f form, k int) form {
	rest := form{slices.Delete(slices.Clone(f.index), k, k+1), slices.Delete(slices.Clone(f.value), k, k+1), f.constant}
	return rest.times(-1 / f.value[k])
}

func (b *builder) findDefinitions() {
	uses := make([]int, len(b.Cost))
	var equalities []form
	for _, row := range b.Rows {
		f := b.resolve(form{row.Index, row.Value, -row.Lower})
		if len(f.index) < 2 {
			continue
		}
		for _, j := range f.index {
			uses[j]++
		}
		if row.Lower == row.Upper {
			equalities = append(equalities, f)
		}
	}
	isDefined := func(j int) bool { return uses[j] == 1 && !b.Integer[j] }
	for _, f := range equalities {
		if k := slices.IndexFunc(f.index, isDefined); k >= 0 && !slices.ContainsFunc(f.index[k+1:], isDefined) {
			b.definition[f.index[k]] = solveFor(f, k)
		}
	}
}

// resolve writes f without the columns that have an alias.
func (b *builder) resolve(f form) form {
	b.sum.constant.add(f.constant)
	for k, j := range f.index {
		alias := b.root(j)
		b.sum.add(f.value[k], alias)
	}
	return b.sum.take()
}

// root follows the aliases of a column to their end, and shortens the way for the next time.
func (b *builder) root(j int) form {
	alias, ok := b.alias[j]
	if !ok {
		return column(j, 1)
	}
	if !alias.isConstant() {
		end := b.root(alias.index[0]).times(alias.value[0])
		end.constant += alias.constant
		alias, b.alias[j] = end, end
	}
	return alias
}

// expand writes a resolved form without the columns that have a definition.
func (b *builder) expand(f form) form {
	b.sum.constant.add(f.constant)
	for k, j := range f.index {
		if definition, ok := b.definition[j]; ok {
			b.sum.add(f.value[k], definition)
		} else {
			b.sum.addColumn(j, f.value[k])
		}
	}
	return b.sum.take()
}

// probingWork bounds the entries that the search for indicators visits.
const probingWork = 50_000_000

// findIndicators tries each value of each binary, to see which columns it holds at zero.
func (b *builder) findIndicators() {
	b.indicators = map[int]form{}
	d := domain.New(b.linearProblem(), b.Integer)
	if !d.Propagate() {
		return
	}
	d.Commit()
	for j, lower := range d.Lower {
		b.reach = append(b.reach, max(-lower, d.Upper[j]))
	}
	// Of several binaries, that with the fewest consequences is taken to be the column's own.
	consequences := map[int]int{}
	for z := range b.Cost {
		if b.Integer[z] {
			b.Lower[z], b.Upper[z] = d.Lower[z], d.Upper[z]
		}
		for value := 0.0; value <= 1 && b.isBinary(z) && d.Work < probingWork; value++ {
			if d.Tighten(domain.Change{Column: z, Lower: value, Upper: value}) && d.Propagate() {
				on := column(z, 1-2*value)
				on.constant = value
				for _, c := range d.Since(0) {
					j := c.Column
					if fewest, ok := consequences[j]; d.Lower[j] == 0 && d.Upper[j] == 0 && (!ok || d.Mark() < fewest) {
						b.indicators[j], consequences[j] = on, d.Mark()
					}
				}
			}
			b.within.Step(d.Mark())
			d.Undo(0)
		}
	}
}

// indicatorOf returns the form of a binary that is 0 only where f is.
func (b *builder) indicatorOf(f form) (on form, ok bool) {
	if len(f.index) == 1 && f.constant == 0 {
		on, ok = b.indicators[f.index[0]]
	}
	return on, ok
}

// isSwitched reports whether the square of a column has a perspective.
func (b *builder) isSwitched(j int) bool {
	_, ok := b.indicators[j]
	return ok || b.isBinary(j)
}

// isOnBinary reports whether f has only two values.
func (b *builder) isOnBinary(f form) bool { return len(f.index) == 1 && b.isBinary(f.index[0]) }
