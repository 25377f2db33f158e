package schur

import (
	"cmp"
	"slices"

	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/cones"
	"github.com/cvxgo/cvxgo/solver/internal/presolve"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

const none = -1

// Block is an implicit cone, and the way in which its rows are eliminated.
type Block struct {
	cones.Implicit
	// From and To are its rows in the program.
	From, To int

	isInverted bool
	scaledAt   int
	// pivots has, unless the block is inverted, the column that goes with each row, or none.
	pivots       []int32
	coefficients []float64
	// own has the entries of A in its rows, but for those of the pivots.
	own lines
	// clique is E, and nodes has the nodes of the reduced matrix that its columns belong to.
	clique        lines
	nodes         []int32
	gram          cones.Gram
	image, second []float64
}

// lines is a matrix over a block's rows, whose columns stand for nodes of the full matrix.
type lines struct {
	sparse.Matrix
	nodes []int32
}

type term struct {
	node, row int32
	value     float64
}

// newLines gathers terms, with the longest columns first. All of slot is none, before and after.
func newLines(rows int, terms []term, slot []int32) (l lines) {
	var counts []int32
	for _, t := range terms {
		if slot[t.node] == none {
			slot[t.node], l.nodes, counts = int32(len(counts)), append(l.nodes, t.node), append(counts, 0)
		}
		counts[slot[t.node]]++
	}
	slices.SortFunc(l.nodes, func(a, b int32) int { return cmp.Or(cmp.Compare(counts[slot[b]], counts[slot[a]]), cmp.Compare(a, b)) })
	for k, node := range l.nodes {
		slot[node] = int32(k)
	}
	entries := make([]sparse.Entry, len(terms))
	for k, t := range terms {
		entries[k] = sparse.Entry{Row: t.row, Col: slot[t.node]}
	}
	var places []int32
	l.Matrix, places = sparse.NewPattern(rows, len(l.nodes), entries, nil)
	l.Values = make([]float64, len(terms))
	for k, t := range terms {
		l.Values[places[k]], slot[t.node] = t.value, none
	}
	return l
}

// addProduct adds α·M·v to dst, where v is over the nodes.
func (l *lines) addProduct(dst []float64, alpha float64, v []float64) {
	for j, node := range l.nodes {
		rows, values := l.Column(j)
		factor := alpha * v[node]
		for k, i := range rows {
			dst[i] += factor * values[k]
		}
	}
}

// addTransposed adds α·Mᵀ·v to dst, which is over the nodes.
func (l *lines) addTransposed(dst []float64, alpha float64, v []float64) {
	for j, node := range l.nodes {
		rows, values := l.Column(j)
		sum := 0.0
		for k, i := range rows {
			sum += values[k] * v[i]
		}
		dst[node] += alpha * sum
	}
}

// AddProduct adds α·A·x to the rows of an inverted block.
func (b *Block) AddProduct(rows []float64, alpha float64, x []float64) {
	b.own.addProduct(rows, alpha, x)
}

// AddTransposed adds Aᵀ·z to dst, for the rows z of an inverted block.
func (b *Block) AddTransposed(dst, z []float64) { b.own.addTransposed(dst, 1, z) }

// findBlocks returns the implicit cones, and the index among them of each row's, or none.
func findBlocks(p *presolve.Program, parts []cones.Part) (blocks []*Block, blockOf []int32) {
	blockOf = slices.Repeat([]int32{none}, len(p.B))
	for _, part := range parts {
		for _, c := range part.Implicit() {
			from, to := c.Rows()
			b := &Block{Implicit: c, From: part.From + from, To: part.From + to}
			b.pivots, b.image = slices.Repeat([]int32{none}, to-from), make([]float64, to-from)
			for i := b.From; i < b.To; i++ {
				blockOf[i] = int32(len(blocks))
			}
			blocks = append(blocks, b)
		}
	}
	return blocks, blockOf
}

// choosePivots gives each row the shortest column that is in no other row of an implicit cone, nor in P.
// It returns each block's share of the columns, which those that hold one divide, and how many entries each row has.
func (s *System) choosePivots() (columns []float64, rowLengths []int32) {
	a := &s.program.A
	columns, rowLengths = make([]float64, len(s.blocks)), make([]int32, a.Loose.Rows)
	isQuadratic, last := make([]bool, a.Cols()), slices.Repeat([]int32{none}, len(s.blocks))
	for j := range a.Cols() {
		for _, i := range s.program.P.Pattern(j) {
			isQuadratic[i], isQuadratic[j] = true, true
		}
	}
	var holders []int32
	for j := range int32(a.Cols()) {
		count, row := 0, 0
		holders = holders[:0]
		for _, i := range a.Pattern(int(j)) {
			if k := s.blockOf[i]; k != none {
				if count, row, rowLengths[i] = count+1, int(i), rowLengths[i]+1; last[k] != j {
					last[k], holders = j, append(holders, k)
				}
			}
		}
		for _, k := range holders {
			columns[k] += 1 / float64(len(holders))
		}
		if count == 1 && !isQuadratic[j] {
			b := s.blocks[s.blockOf[row]]
			if pivot := &b.pivots[row-b.From]; *pivot == none || len(a.Pattern(int(j))) < len(a.Pattern(int(*pivot))) {
				*pivot = j
			}
		}
	}
	return columns, rowLengths
}

// chooseForms inverts each block for which that adds no more entries to the matrix.
func (s *System) chooseForms(within *phase.Phase) {
	columns, rowLengths := s.choosePivots()
	last := slices.Repeat([]int32{none}, len(s.blockOf))
	for k, b := range s.blocks {
		nodes, fill := 0.0, 0.0
		for i, j := range b.pivots {
			if j == none {
				nodes++
				continue
			}
			rows := s.program.A.Pattern(int(j))
			fill += float64(len(rows)-1) * float64(rowLengths[b.From+i]-1)
			for _, r := range rows {
				if s.blockOf[r] == none && last[r] != int32(k) {
					last[r], nodes = int32(k), nodes+1
				}
			}
		}
		if width := columns[k]; width*width <= nodes*nodes+2*fill {
			b.isInverted, b.pivots = true, nil
			b.Invert()
			s.Inverted = append(s.Inverted, b)
		} else {
			const bytesPerEntry = 64
			within.Allocate(int(min(fill, nodes*float64(len(s.program.Q)))), bytesPerEntry)
		}
	}
}

// numberNodes finds the nodes that remain, of so many.
func (s *System) numberNodes(nodes int) {
	n := len(s.program.Q)
	s.reducedOf, s.nodes = make([]int32, nodes), nodes
	for _, b := range s.blocks {
		if !b.isInverted {
			b.scaledAt, s.nodes, s.Direct = s.nodes, s.nodes+b.To-b.From, append(s.Direct, b)
		}
		for i := b.From; i < b.To; i++ {
			if b.isInverted {
				s.reducedOf[n+i] = none
			} else if j := b.pivots[i-b.From]; j != none {
				s.reducedOf[n+i], s.reducedOf[j] = none, none
			}
		}
	}
	for node, reduced := range s.reducedOf {
		if reduced != none {
			s.reducedOf[node], s.kept = int32(len(s.kept)), append(s.kept, int32(node))
		}
	}
}

// gather reads the program's numbers into the blocks, and lists the entries of the reduced matrix that they fix.
func (s *System) gather() {
	p, n := s.program, int32(len(s.program.Q))
	own := make([][]term, len(s.blocks))
	s.fixed, s.fixedValues = s.fixed[:0], s.fixedValues[:0]
	for j := range n {
		if s.reducedOf[j] == none {
			continue
		}
		rows, values := p.P.Column(int(j))
		for k, i := range rows {
			s.addFixed(i, j, values[k])
		}
		rows, values = p.A.Column(int(j))
		for k, i := range rows {
			if b := s.blockOf[i]; b == none {
				s.addFixed(n+i, j, values[k])
			} else {
				own[b] = append(own[b], term{j, i - int32(s.blocks[b].From), values[k]})
			}
		}
	}
	slot := slices.Repeat([]int32{none}, len(s.reducedOf))
	for k, b := range s.blocks {
		b.own = newLines(b.To-b.From, own[k], slot)
		if b.clique = b.own; !b.isInverted {
			b.clique = newLines(b.To-b.From, s.substitute(b), slot)
			s.addCoupling(b, slot)
		}
		b.nodes = b.nodes[:0]
		for _, node := range b.clique.nodes {
			b.nodes = append(b.nodes, s.reducedOf[node])
		}
	}
}

func (s *System) addFixed(i, j int32, value float64) {
	s.fixed, s.fixedValues = append(s.fixed, sparse.Entry{Row: s.reducedOf[i], Col: s.reducedOf[j]}), append(s.fixedValues, value)
}

// substitute returns the terms of E, row by row: a row's z is its own node, or follows from its pivot's dual equation.
func (s *System) substitute(b *Block) (terms []term) {
	n := int32(len(s.program.Q))
	b.coefficients = phase.Resized(nil, b.coefficients, len(b.pivots))
	for i, j := range b.pivots {
		row := int32(b.From + i)
		if j == none {
			terms = append(terms, term{n + row, int32(i), 1})
			continue
		}
		rows, values := s.program.A.Column(int(j))
		b.coefficients[i] = values[slices.Index(rows, row)]
		for k, r := range rows {
			if r != row {
				terms = append(terms, term{n + r, int32(i), -values[k] / b.coefficients[i]})
			}
		}
	}
	return terms
}

// addCoupling adds Eᵀ·A for the block's other columns. All of slot is none, before and after.
func (s *System) addCoupling(b *Block, slot []int32) {
	n := int32(len(s.program.Q))
	for c, j := range b.own.nodes {
		first := len(s.fixed)
		add := func(node int32, value float64) {
			if slot[node] == none {
				slot[node] = int32(len(s.fixed))
				s.addFixed(node, j, 0)
			}
			s.fixedValues[slot[node]] += value
		}
		rows, values := b.own.Column(c)
		for k, i := range rows {
			row := int32(b.From) + i
			if b.pivots[i] == none {
				add(n+row, values[k])
				continue
			}
			outer, entries := s.program.A.Column(int(b.pivots[i]))
			for at, r := range outer {
				if r != row {
					add(n+r, -values[k]*entries[at]/b.coefficients[i])
				}
			}
		}
		for _, e := range s.fixed[first:] {
			slot[s.kept[e.Row]] = none
		}
	}
}
