package condense

import (
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/ldl"
)

const (
	// chunkCopies is how many copies go through each operation at a time.
	chunkCopies = 256
	// stripWidth is how many columns of the border's update are formed at a time, from depth copies.
	stripWidth, depth = 96, 64
)

// paddedLength rounds up to whole cache lines.
func paddedLength(n int) int { return (n + 7) &^ 7 }

// piece is a range of copies that one worker takes, with what they add to the border.
type piece struct {
	*family
	from, to int
	// A vector over the border has the width nodes, padded, and then the extras.
	sums     [2][]float64
	columns  []float64 // such a vector for each extra
	update   []float64 // that of the width nodes, unless strips share it
	replaced int
}

type scratch struct {
	lines   [firstExtra][]float64 // a right-hand side's values at each index
	own     [maxDense + 1][chunkCopies]float64
	scaled  []float64
	passing [][chunkCopies]float64 // the slots that are not stored
}

// chunk is some copies of a piece.
type chunk struct {
	*piece
	first, count int
}

func (p *piece) chunkAt(first int) chunk { return chunk{p, first, min(chunkCopies, p.to-first)} }

func (y *family) height() int { return kernel.Pad(y.width) }

// values returns a slot's value for each copy. A chunk's slots lie together.
func (y *family) values(slot int16, first, count int) []float64 {
	return y.factor[first*y.stored+int(slot)*paddedLength(count):][:count]
}

func (c chunk) at(i, j int) []float64 { return c.values(c.slot[i][j], c.first, c.count) }

// slotValues is like values, for any slot.
func (c chunk) slotValues(slot int16, s *scratch) []float64 {
	if int(slot) >= c.stored {
		return s.passing[int(slot)-c.stored][:c.count]
	}
	return c.values(slot, c.first, c.count)
}

// factorize leaves L and 1/D in the slots, and adds the Schur complement to the piece.
func (c chunk) factorize(s *scratch) {
	if count := len(c.source) - c.stored; count > len(s.passing) {
		s.passing = make([][chunkCopies]float64, count)
	}
	for slot, source := range c.source {
		if values := c.slotValues(int16(slot), s); source == none {
			clear(values)
		} else {
			copy(values, c.input[int(source)*c.copies+c.first:])
		}
	}
	l, height, length := s.own[maxDense][:c.count], c.height(), len(c.sums[0])
	for _, column := range c.elimination.columns {
		p := column.index
		c.replaced += ldl.Invert(c.at(p, p), c.roles[p].pivot)
		for k, j := range column.rows {
			kernel.Times(l, c.at(p, j), c.at(p, p))
			for _, i := range column.rows[k:] {
				if j < firstExtra {
					kernel.SubtractTimes(c.slotValues(c.slot[j][i], s), l, c.at(p, i))
				} else {
					c.columns[(j-firstExtra)*length+height+i-firstExtra] -= kernel.Dot(l, c.at(p, i))
				}
			}
			copy(c.at(p, j), l)
		}
	}
	for v, vectors := range c.vectors {
		for e := range c.extras {
			kernel.MulAdd(c.columns[e*length:][:height], vectors.From(0, c.first), c.slotValues(c.slot[firstVector+v][firstExtra+e], s))
		}
	}
	if c.update != nil {
		c.addStrip(c.update, 0, c.first, c.count, s)
	}
}

// addStrip adds a chunk's share of B·W·Bᵀ to some columns of the update, where B has the dense vectors.
func (y *family) addStrip(update []float64, from, first, count int, s *scratch) {
	height := y.height()
	cols := min(stripWidth, height-from)
	sums, scaled := kernel.View{Data: update, Stride: height}.From(from, from), kernel.View{Data: s.scaled, Stride: paddedLength(cols)}
	for k := 0; k < count; k += depth {
		end := min(count, k+depth)
		for a, left := range y.vectors {
			for b, right := range y.vectors {
				weights := y.values(y.slot[firstVector+a][firstVector+b], first, count)[k:end]
				if b == 0 {
					kernel.ScaleColumns(scaled, right.From(from, first+k), cols, weights)
					continue
				}
				for j, w := range weights {
					kernel.AddScaled(scaled.From(0, j).Data[:cols], w, right.From(from, first+k+j).Data)
				}
			}
			kernel.Product(sums, left.From(from, first+k), scaled, height-from, cols, end-k, true)
		}
	}
}

// pointLines finds the chunk's part of a right-hand side.
func (c chunk) pointLines(x []float64, side int, s *scratch) {
	for r := range c.roles {
		if role := &c.roles[r]; role.isRun {
			s.lines[r] = x[role.nodes[c.first]:][:c.count]
		} else {
			s.lines[r] = role.work[side][c.first:][:c.count]
		}
	}
	for v := range c.vectors {
		s.lines[firstVector+v] = s.own[v][:c.count]
	}
}

// forward applies (L·D)⁻¹, and adds the border's part to the piece.
func (c chunk) forward(x []float64, side int, s *scratch) {
	c.pointLines(x, side, s)
	for r := range c.roles {
		if role := &c.roles[r]; !role.isRun {
			kernel.Gather(s.lines[r], x, role.nodes[c.first:][:c.count])
		}
	}
	for v := range c.vectors {
		clear(s.lines[firstVector+v])
	}
	sums, height := c.sums[side], c.height()
	for _, column := range c.elimination.columns {
		p, line := column.index, s.lines[column.index]
		for _, i := range column.rows {
			if i < firstExtra {
				kernel.SubtractTimes(s.lines[i], c.at(p, i), line)
			} else {
				sums[height+i-firstExtra] -= kernel.Dot(c.at(p, i), line)
			}
		}
		kernel.Times(line, line, c.at(p, p))
	}
	for v, vectors := range c.vectors {
		kernel.MulAdd(sums[:height], vectors.From(0, c.first), s.lines[firstVector+v])
	}
}

// backward applies L⁻ᵀ, once the piece's sums hold the border's part of the solution.
func (c chunk) backward(x []float64, side int, s *scratch) {
	c.pointLines(x, side, s)
	known, height := c.sums[side], c.height()
	for v, vectors := range c.vectors {
		kernel.MulTrans(s.lines[firstVector+v], vectors.From(0, c.first), known[:height])
	}
	for k := len(c.elimination.columns) - 1; k >= 0; k-- {
		column := &c.elimination.columns[k]
		p, line := column.index, s.lines[column.index]
		for _, i := range column.rows {
			if i < firstExtra {
				kernel.SubtractTimes(line, c.at(p, i), s.lines[i])
			} else {
				kernel.AddScaled(line, -known[height+i-firstExtra], c.at(p, i))
			}
		}
		if role := &c.roles[p]; !role.isRun {
			kernel.Scatter(x, line, role.nodes[c.first:][:c.count])
		}
	}
}

// addSums adds the piece's part of the forward solve to the border.
func (p *piece) addSums(x []float64, side int) {
	sums := p.sums[side]
	kernel.Times(sums[:p.width], sums, p.scale)
	kernel.ScatterAdd(x, sums, p.border[:p.width])
	kernel.ScatterAdd(x, sums[p.height():], p.extras)
}

// takeBorder puts the border's part of the solution in the sums.
func (p *piece) takeBorder(x []float64, side int) {
	known := p.sums[side]
	kernel.Gather(known, x, p.border[:p.width])
	kernel.Times(known[:p.width], known, p.scale)
	clear(known[p.width:p.height()])
	kernel.Gather(known[p.height():], x, p.extras)
}

// addSchur adds the family's Schur complement to the matrix that remains.
func (y *family) addSchur(input []float64) {
	first, places := &y.pieces[0], y.places
	for k := 1; k < len(y.pieces); k++ {
		kernel.AddScaled(first.update, 1, y.pieces[k].update)
		kernel.AddScaled(first.columns, 1, y.pieces[k].columns)
	}
	update, height, length := first.update, y.height(), len(first.sums[0])
	if update == nil {
		update = y.schur
	}
	for j, scale := range y.scale {
		for i, v := range update[j*height:][j:y.width] {
			input[places[i]] += scale * y.scale[j+i] * v
		}
		places = places[y.width-j:]
		for e, node := range y.extras {
			v := scale * first.columns[e*length+j]
			if node == y.border[j] {
				v *= 2 // the entry and its mirror image are both on the diagonal
			}
			input[places[e]] += v
		}
		places = places[len(y.extras):]
	}
	for e := range y.extras {
		kernel.ScatterAdd(input, first.columns[e*length+height+e:], places[:len(y.extras)-e])
		places = places[len(y.extras)-e:]
	}
}
