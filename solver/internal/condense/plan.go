package condense

import (
	"slices"

	"github.com/cvxgo/cvxgo/internal/order"
	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
	"github.com/cvxgo/cvxgo/solver/internal/ldl"
	"github.com/cvxgo/cvxgo/solver/internal/parallel"
	"github.com/cvxgo/cvxgo/solver/internal/sparse"
)

// Matrix is a symmetric matrix, by three patches whose first column is 0. Only A may have blocks.
type Matrix struct {
	// Load reads the values of P and A, and the caller writes those of Written.
	P, A, Written sparse.Patch
	Pivots        []ldl.Pivot
}

// Plan is the families of a matrix, and the order of the nodes that remain.
type Plan struct {
	families []*family
	// Node i is copy copyOf[i] of seats[seatOf[i]]. If seatOf[i] is none, it is node copyOf[i] of those that remain.
	seatOf, copyOf []int32
	seats          []seat
	kept           []int32
	inputs         int

	p, a, written part
	cliques       sparse.Matrix
	cliquePlaces  []int32
	pivots        []ldl.Pivot
	graph         *sparse.Graph
	sequence      []int32
}

type seat struct {
	*family
	role int
}

// part divides the entries of a patch between the families and the matrix that remains.
type part struct {
	whole *sparse.Matrix
	kept  sparse.Patch
	// keptFrom has the index in whole of each entry that remains, or is nil if there are no families.
	keptFrom, places []int32
	// Entry from[k] of whole is the families' input to[k].
	from, to []int32
}

// Order finds the families and the order.
func Order(m Matrix, within *phase.Phase) *Plan {
	t := &Plan{pivots: m.Pivots, p: part{whole: m.P.Matrix, kept: m.P}, a: part{whole: m.A.Matrix, kept: m.A}, written: part{whole: m.Written.Matrix, kept: m.Written}}
	t.a.kept.Blocks = nil
	t.graph = sparse.NewGraph(len(m.Pivots), within, m.P, m.A, m.Written)
	t.families = findFamilies(t.graph, m.A, m.Pivots, within)
	switch {
	case isWorthwhile(t.families, len(m.Pivots)+len(m.P.Matrix.Index)+len(m.A.Matrix.Index)):
		t.number(m, within)
		t.p, t.a, t.written = t.divide(m.P, within), t.divide(m.A, within), t.divide(m.Written, within)
		t.joinBorders(within)
		t.graph = sparse.NewGraph(len(t.kept), within, t.p.kept, t.a.kept, t.written.kept, sparse.Patch{Matrix: &t.cliques})
		t.graph.RemoveRepeats()
	case len(m.A.Blocks) > 0:
		t.families, t.graph = nil, sparse.NewGraph(len(m.Pivots), within, m.P, t.a.kept, m.Written)
	default:
		t.families = nil
	}
	t.sequence = order.Best(t.graph, within)
	return t
}

// isWorthwhile reports whether the families take enough of the entries to pay for renumbering the rest.
func isWorthwhile(families []*family, entries int) bool {
	taken := 0
	for _, y := range families {
		taken += y.copies * (len(y.entries) + len(y.dense)*y.width)
	}
	return taken > entries/8
}

func (t *Plan) number(m Matrix, within *phase.Phase) {
	within.Allocate(len(m.Pivots), 16)
	t.seatOf, t.copyOf, t.pivots = sparse.Filled[int32](len(m.Pivots), none), make([]int32, len(m.Pivots)), nil
	for _, y := range t.families {
		y.inputAt = t.inputs
		t.inputs += (len(y.entries) + len(y.dense)) * y.copies
		for r := range y.roles {
			for k, node := range y.roles[r].nodes {
				t.seatOf[node], t.copyOf[node] = int32(len(t.seats)), int32(k)
			}
			t.seats = append(t.seats, seat{y, r})
		}
		y.listBorder(m.A.Row)
	}
	for node, seat := range t.seatOf {
		if seat == none {
			t.copyOf[node], t.kept, t.pivots = int32(len(t.kept)), append(t.kept, int32(node)), append(t.pivots, m.Pivots[node])
		}
	}
}

func (y *family) listBorder(firstRow int32) {
	for _, b := range y.blocks {
		for k := 0; y.isWide && k < len(b.Rows); k++ {
			y.border = append(y.border, firstRow+b.Rows[k])
		}
		for j := b.From; !y.isWide && j < b.To; j++ {
			y.border = append(y.border, int32(j))
		}
	}
	if y.border = append(y.border, y.extras...); !y.isWide {
		y.rowIn = make([]int32, y.copies*len(y.dense)*len(y.blocks))
	}
}

func (t *Plan) divide(patch sparse.Patch, within *phase.Phase) part {
	m, loose := patch.Matrix, patch.LooseEntries()
	within.Allocate(loose, 12)
	kept := &sparse.Matrix{Rows: len(t.kept), Start: make([]int32, 1, len(t.kept)+1)}
	d := part{whole: m, kept: sparse.Patch{Matrix: kept}, keptFrom: []int32{}, from: make([]int32, 0, loose), to: make([]int32, 0, loose)}
	keep := func(at int32) {
		kept.Index = append(phase.Grow(within, kept.Index, 1), t.copyOf[patch.Row+m.Index[at]])
		d.keptFrom = append(phase.Grow(within, d.keptFrom, 1), at)
	}
	var keptRows []int32 // of the block at hand
	blocks := patch.Blocks
	for j, from := range patch.LooseStarts() {
		if len(blocks) > 0 && blocks[0].From == j {
			keptRows, blocks = t.divideRows(keptRows[:0], &blocks[0], patch.Row), blocks[1:]
		}
		isKept := t.seatOf[j] == none
		for k := 0; isKept && from > m.Start[j] && k < len(keptRows); k++ {
			keep(m.Start[j] + keptRows[k])
		}
		within.Step(4 * int(m.Start[j+1]-from))
		for at := from; at < m.Start[j+1]; at++ {
			if i := patch.Row + m.Index[at]; isKept && t.seatOf[i] == none {
				keep(at)
			} else {
				d.from, d.to = append(d.from, at), append(d.to, t.inputOf(i, int32(j)))
			}
		}
		if isKept {
			kept.Start = append(kept.Start, int32(len(kept.Index)))
		}
	}
	return d
}

// divideRows appends the rows of a block that remain, and tells the families where theirs are.
func (t *Plan) divideRows(kept []int32, b *sparse.Block, firstRow int32) []int32 {
	last, offset := int32(none), 0
	for row, i := range b.Rows {
		index := t.seatOf[firstRow+i]
		if index == none {
			kept = append(kept, int32(row))
			continue
		}
		s := t.seats[index]
		if index != last {
			last, offset = index, slices.Index(s.dense, s.role)*len(s.blocks)+slices.Index(s.blocks, b)
		}
		s.rowIn[int(t.copyOf[firstRow+i])*len(s.dense)*len(s.blocks)+offset] = int32(row)
	}
	return kept
}

// inputOf returns the place among the families' inputs of an entry that has a node in one.
func (t *Plan) inputOf(i, j int32) int32 {
	if t.seatOf[i] == none {
		i, j = j, i
	}
	s := t.seats[t.seatOf[i]]
	other := firstExtra
	if t.seatOf[j] == none {
		other += slices.Index(s.extras, j)
	} else {
		other = t.seats[t.seatOf[j]].role
	}
	return int32(s.inputAt+slices.Index(s.entries, entry{min(s.role, other), max(s.role, other)})*s.copies) + t.copyOf[i]
}

func (t *Plan) joinBorders(within *phase.Phase) {
	const bytesPerEntry = 28
	count := 0
	for _, y := range t.families {
		count += len(y.border) * (len(y.border) + 1) / 2
	}
	within.Foresee("the factorization", int64(count), bytesPerEntry)
	within.Allocate(count, bytesPerEntry)
	entries := make([]sparse.Entry, 0, count)
	for _, y := range t.families {
		for k, j := range y.border {
			for _, i := range y.border[k:] {
				entries = append(entries, sparse.Entry{Row: t.copyOf[i], Col: t.copyOf[j]})
			}
		}
	}
	t.cliques, t.cliquePlaces = sparse.NewPattern(len(t.kept), len(t.kept), entries)
}

// LayOut sets the factor's memory aside, and uses up the plan. It returns the index in Input of each
// written entry, and of the diagonal of the first nodes.
func (t *Plan) LayOut(first int, pool *parallel.Pool, within *phase.Phase) (f *Factor, written, diagonal []int32) {
	f = &Factor{Factor: ldl.Analyze(t.graph, t.sequence, t.pivots, pool, within), families: t.families, p: t.p, a: t.a, pool: pool}
	t.graph, t.sequence = nil, nil
	f.p.places, f.a.places = f.Locate(t.p.kept), f.Locate(t.a.kept)
	f.p.kept, f.a.kept = sparse.Patch{}, sparse.Patch{}
	written, diagonal = f.Locate(t.written.kept), make([]int32, first)
	if t.families == nil {
		f.Reserve(written, 0)
		for i := range diagonal {
			diagonal[i] = f.DiagonalPlace(i)
		}
	} else {
		written = t.layOutFamilies(f, written, diagonal, within)
	}
	*t = Plan{}
	return f, written, diagonal
}

func (t *Plan) layOutFamilies(f *Factor, keptWritten, diagonal []int32, within *phase.Phase) (written []int32) {
	places := append(f.Locate(sparse.Patch{Matrix: &t.cliques}), keptWritten...)
	f.Reserve(places, t.inputs)
	f.Renumber(t.kept)
	offset := int32(len(f.Input) - t.inputs)
	f.inputs, f.borderPlaces, f.saved = f.Input[offset:], t.cliquePlaces, make([]float64, len(t.cliquePlaces))
	for k, at := range f.borderPlaces {
		f.borderPlaces[k] = places[at]
	}
	written = make([]int32, len(t.written.whole.Index))
	for k, from := range t.written.keptFrom {
		written[from] = places[len(f.saved)+k]
	}
	for k, from := range t.written.from {
		written[from] = offset + t.written.to[k]
	}
	for i := range int32(len(diagonal)) {
		if t.seatOf[i] == none {
			diagonal[i] = f.DiagonalPlace(int(t.copyOf[i]))
		} else {
			diagonal[i] = offset + t.inputOf(i, i)
		}
	}
	places = f.borderPlaces
	for _, y := range t.families {
		size := len(y.border) * (len(y.border) + 1) / 2
		y.input, y.places, places = f.inputs[y.inputAt:][:(len(y.entries)+len(y.dense))*y.copies], places[:size], places[size:]
		y.layOut(within)
		for k := range y.pieces {
			f.pieces = append(f.pieces, &y.pieces[k])
		}
		for from := 0; y.schur != nil && from < y.height(); from += stripWidth {
			f.strips = append(f.strips, strip{y, from})
		}
	}
	return written
}

// layOut cuts the family into pieces, whose number does not depend on that of the threads.
func (y *family) layOut(within *phase.Phase) {
	const mostPieces, leastEntries = 16, 1 << 15
	y.analyze(len(y.dense))
	height, length := y.height(), y.height()+len(y.extras)
	y.size = y.copies * (len(y.source) + len(y.dense)*y.width)
	within.Allocate(y.copies*(len(y.source)+2*len(y.roles))+height*height, 8)
	if !y.isInPlace() {
		within.Allocate(y.copies*len(y.dense)*height, 8)
	}
	for r := range y.roles {
		if role := &y.roles[r]; !role.isRun {
			role.work = [2][]float64{make([]float64, y.copies), make([]float64, y.copies)}
		}
	}
	if y.scale = sparse.Filled(y.width, 1.0); height > stripWidth {
		y.schur = kernel.Aligned(height * height)
	}
	each := max(y.copies/mostPieces, leastEntries/(len(y.source)+y.width))/chunkCopies*chunkCopies + chunkCopies
	for from := 0; from < y.copies; from += each {
		p := piece{family: y, from: from, to: min(from+each, y.copies), columns: make([]float64, length*len(y.extras))}
		if p.sums = [2][]float64{make([]float64, length), make([]float64, length)}; y.schur == nil && height > 0 {
			p.update = kernel.Aligned(height * height)
		}
		y.pieces = append(y.pieces, p)
	}
}
