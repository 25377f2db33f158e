package condense

import (
	"math/bits"
	"slices"

	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/ldl"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

const (
	none = -1

	// leastCopies is the least size of a family. A node with as many neighbours belongs to the border.
	leastCopies = 32
	// A subsystem has at most maxNodes, of which maxDense are in dense blocks, and other entries at maxExtras border nodes.
	maxNodes, maxDense, maxExtras = 24, 4, 12
)

// blockSet is a list of blocks that a node lies across. Set 0 is empty.
type blockSet struct {
	rest  int32
	block *sparse.Block
	// isColumn says that the node is a column of the block, and not a row.
	isColumn bool
}

// finder looks for families among the components that are left of a graph without its border.
type finder struct {
	graph    *sparse.Graph // without the blocks
	pivots   []ldl.Pivot
	isBorder []bool
	sets     []blockSet
	setOf    []int32 // nil if there are no blocks
	phase    *phase.Phase

	// Component c has the ascending nodes members[start[c]:start[c+1]]. A node's place there, plus 1, is its rank.
	members, start []int32
	rank           []uint8
}

// findFamilies returns those that are worth eliminating. The graph lacks the blocks.
func findFamilies(g *sparse.Graph, m Matrix, within *phase.Phase) []*family {
	f := finder{graph: g, pivots: m.Pivots, isBorder: phase.Make[bool](within, g.Nodes()), sets: make([]blockSet, 1), phase: within}
	for i := range f.isBorder {
		f.isBorder[i] = g.Start[i+1]-g.Start[i] >= leastCopies
	}
	if f.divideBlocks(m); !slices.Contains(f.isBorder, true) {
		return nil
	}
	f.findComponents()
	return f.group()
}

// divideBlocks puts the side of each block whose nodes have more neighbours in the border.
func (f *finder) divideBlocks(m Matrix) {
	if len(m.Blocks) == 0 {
		return
	}
	f.setOf = phase.Make[int32](f.phase, f.graph.Nodes())
	inBlocks := phase.Make[int32](f.phase, m.A.Matrix.Rows)
	for k := range m.Blocks {
		for _, i := range m.Blocks[k].Rows {
			inBlocks[i] += int32(m.Blocks[k].Cols())
		}
	}
	extended := map[int32]int32{}
	for k := range m.Blocks {
		b, longer := &m.Blocks[k], 0
		for _, i := range b.Rows {
			if int(inBlocks[i]) > len(b.Rows) {
				longer++
			}
		}
		if 2*longer > len(b.Rows) {
			f.addWide(b, m.A.Row)
		} else {
			clear(extended)
			f.addTall(b, m.A.Row, extended)
		}
	}
}

func (f *finder) addWide(b *sparse.Block, firstRow int32) {
	for _, i := range b.Rows {
		f.isBorder[firstRow+i] = true
	}
	for j := b.From; j < b.To; j++ {
		f.setOf[j] = int32(len(f.sets))
	}
	f.sets = append(f.sets, blockSet{block: b, isColumn: true})
}

// addTall extends the set of each row by b, and notes in extended what each set became.
func (f *finder) addTall(b *sparse.Block, firstRow int32, extended map[int32]int32) {
	for j := b.From; j < b.To; j++ {
		f.isBorder[j] = true
	}
	from, to := int32(none), int32(0)
	for _, i := range b.Rows {
		set := &f.setOf[firstRow+i]
		if *set != from {
			if from, to = *set, extended[*set]; to == 0 {
				to, f.sets = int32(len(f.sets)), append(f.sets, blockSet{rest: from, block: b})
				extended[from] = to
			}
		}
		*set = to
	}
}

func (f *finder) findComponents() {
	g := f.graph
	f.members, f.start, f.rank = phase.Room[int32](f.phase, g.Nodes()), phase.Make[int32](f.phase, g.Nodes()/2+2)[:1], phase.Make[uint8](f.phase, g.Nodes())
	for first := range int32(g.Nodes()) {
		if f.isBorder[first] || f.rank[first] != 0 {
			continue
		}
		from := len(f.members)
		f.members, f.rank[first] = append(f.members, first), 1
		for k := from; k < len(f.members); k++ {
			for _, j := range g.Neighbours(f.members[k]) {
				if !f.isBorder[j] && f.rank[j] == 0 {
					f.members, f.rank[j] = append(f.members, j), 1
				}
			}
		}
		nodes := f.members[from:]
		if f.phase.Step(4 * len(nodes)); len(nodes) > maxNodes {
			f.members = f.members[:from]
			continue
		}
		slices.Sort(nodes)
		for k, i := range nodes {
			f.rank[i] = uint8(k + 1)
		}
		f.start = append(f.start, int32(len(f.members)))
	}
}

func (f *finder) component(c int32) []int32 { return f.members[f.start[c]:f.start[c+1]] }

func (f *finder) set(node int32) int32 {
	if f.setOf == nil {
		return 0
	}
	return f.setOf[node]
}

// describe returns, in the memory of words, what two components must have in common to be copies.
func (f *finder) describe(words []int32, c int32) []int32 {
	words = words[:0]
	for _, i := range f.component(c) {
		neighbours := f.graph.Neighbours(i)
		words = append(words, int32(len(neighbours))<<8|int32(f.pivots[i]), f.set(i))
		for _, j := range neighbours {
			if !f.isBorder[j] {
				j = -int32(f.rank[j])
			}
			words = append(words, j)
		}
	}
	return words
}

// group makes families of the components that have the same description.
func (f *finder) group() (families []*family) {
	components := int32(len(f.start) - 1)
	shift := 64 - bits.Len32(uint32(components))
	bucketOf, counts := phase.Make[int32](f.phase, int(components)), phase.Make[int32](f.phase, 1<<(64-shift))
	var words []int32
	for c := range components {
		hash := uint64(0)
		words = f.describe(words, c)
		for _, w := range words {
			hash = (bits.RotateLeft64(hash, 23) + uint64(w)) * 0x9e3779b97f4a7c15
		}
		bucketOf[c] = int32(hash >> shift)
		counts[bucketOf[c]]++
	}
	type class struct{ words, copies []int32 }
	var classes []*class
	inBucket, last := map[int32][]*class{}, &class{}
	for c, bucket := range bucketOf {
		if counts[bucket] < leastCopies {
			continue
		}
		if words = f.describe(words, int32(c)); !slices.Equal(words, last.words) {
			k := slices.IndexFunc(inBucket[bucket], func(k *class) bool { return slices.Equal(words, k.words) })
			if k < 0 {
				classes = append(classes, &class{words: slices.Clone(words)})
				k, inBucket[bucket] = len(inBucket[bucket]), append(inBucket[bucket], classes[len(classes)-1])
			}
			last = inBucket[bucket][k]
		}
		last.copies = append(last.copies, int32(c))
	}
	for _, k := range classes {
		if len(k.copies) >= leastCopies {
			if family := f.newFamily(k.copies); family != nil {
				families = append(families, family)
			}
		}
	}
	return families
}

// newFamily returns nil if eliminating the copies first would not pay.
func (f *finder) newFamily(copies []int32) *family {
	first, set := f.component(copies[0]), int32(0)
	y := &family{copies: len(copies)}
	for r, i := range first {
		if f.set(i) != 0 {
			if set != 0 && f.set(i) != set {
				return nil
			}
			set, y.dense = f.set(i), append(y.dense, r)
		}
		for _, j := range f.graph.Neighbours(i) {
			if f.isBorder[j] && !slices.Contains(y.extras, j) {
				y.extras = append(y.extras, j)
			}
		}
	}
	for ; set != 0; set = f.sets[set].rest {
		s := f.sets[set]
		if y.blocks, y.isWide = append(y.blocks, s.block), s.isColumn; s.isColumn {
			y.width += len(s.block.Rows)
		} else {
			y.width += s.block.Cols()
		}
	}
	// The border becomes a clique, which should not be much larger than the entries that it replaces.
	if len(y.dense) > maxDense || len(y.extras) > maxExtras || 4*len(y.dense)*y.copies < 3*y.width {
		return nil
	}
	slices.Reverse(y.blocks)
	y.roles = make([]role, len(first))
	for r, i := range first {
		role := &y.roles[r]
		role.pivot, role.nodes, role.isRun = f.pivots[i], phase.Make[int32](f.phase, len(copies)), true
		for k, c := range copies {
			role.nodes[k] = f.members[int(f.start[c])+r]
			role.isRun = role.isRun && role.nodes[k] == i+int32(k)
		}
		y.entries = append(y.entries, entry{r, r})
		for _, j := range f.graph.Neighbours(i) {
			if other := int(f.rank[j]) - 1; f.isBorder[j] {
				y.entries = append(y.entries, entry{r, firstExtra + slices.Index(y.extras, j)})
			} else if other > r {
				y.entries = append(y.entries, entry{r, other})
			}
		}
	}
	return y
}
