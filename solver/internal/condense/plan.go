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

// Matrix is a symmetric matrix, by three patches.
type Matrix struct {
	// Load reads the values of P and A, and the caller writes those of Written.
	P, A, Written sparse.Patch
	// Blocks are the rest of A.
	Blocks []sparse.Block
	Pivots []ldl.Pivot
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
	blocks        keptBlocks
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
	// places has that in the factor of each entry that remains.
	places []int32
	// to has the families' input for each entry of whole, or none if it remains. It is nil if there are no families.
	to []int32
}

// Order finds the families and the order.
func Order(m Matrix, within *phase.Phase) *Plan {
	t := &Plan{pivots: m.Pivots, p: part{whole: m.P.Matrix, kept: m.P}, a: part{whole: m.A.Matrix, kept: m.A}, written: part{whole: m.Written.Matrix, kept: m.Written}}
	t.graph = sparse.NewGraph(len(m.Pivots), within, m.P, m.A, m.Written)
	entries := (&sparse.Blocked{Loose: *m.A.Matrix, Blocks: m.Blocks}).Entries()
	if families := findFamilies(t.graph, m, within); isWorthwhile(families, len(m.Pivots)+len(m.P.Matrix.Index)+entries) {
		t.families = families
		t.number(m, within)
		t.p, t.a, t.written = t.divide(m.P, within), t.divide(m.A, within), t.divide(m.Written, within)
		t.joinBorders(within)
	}
	if t.divideBlocks(m, within); t.families != nil || m.Blocks != nil {
		t.graph = sparse.NewGraph(len(t.pivots), within, t.p.kept, t.blocks.pattern, t.a.kept, t.written.kept, sparse.Patch{Matrix: &t.cliques})
	}
	if t.families != nil {
		t.graph.RemoveRepeats()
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
	left := len(m.Pivots)
	t.seatOf, t.copyOf = phase.Filled[int32](within, left, none), phase.Make[int32](within, left)
	for _, y := range t.families {
		y.inputAt = t.inputs
		t.inputs += (len(y.entries) + len(y.dense)) * y.copies
		for r := range y.roles {
			for k, node := range y.roles[r].nodes {
				t.seatOf[node], t.copyOf[node] = int32(len(t.seats)), int32(k)
			}
			t.seats = append(t.seats, seat{y, r})
		}
		y.listBorder(m.A.Row, within)
		left -= y.copies * len(y.roles)
	}
	t.kept, t.pivots = phase.Room[int32](within, left), phase.Room[ldl.Pivot](within, left)
	for node, seat := range t.seatOf {
		if seat == none {
			t.copyOf[node], t.kept, t.pivots = int32(len(t.kept)), append(t.kept, int32(node)), append(t.pivots, m.Pivots[node])
		}
	}
}

func (y *family) listBorder(firstRow int32, within *phase.Phase) {
	for _, b := range y.blocks {
		for k := 0; y.isWide && k < len(b.Rows); k++ {
			y.border = append(y.border, firstRow+b.Rows[k])
		}
		for j := b.From; !y.isWide && j < b.To; j++ {
			y.border = append(y.border, int32(j))
		}
	}
	if y.border = append(y.border, y.extras...); !y.isWide {
		y.rowIn = phase.Make[int32](within, y.copies*len(y.dense)*len(y.blocks))
	}
}

func (t *Plan) divide(patch sparse.Patch, within *phase.Phase) part {
	m, size := patch.Matrix, 0
	for j := range m.Cols() {
		for k := 0; t.seatOf[j] == none && k < len(m.Pattern(j)); k++ {
			if t.seatOf[patch.Row+m.Pattern(j)[k]] == none {
				size++
			}
		}
	}
	kept := &sparse.Matrix{Rows: len(t.kept), Start: phase.Make[int32](within, len(t.kept)+1)[:1], Index: phase.Room[int32](within, size)}
	d := part{whole: m, kept: sparse.Patch{Matrix: kept}, to: phase.Make[int32](within, len(m.Index))}
	for j := range m.Cols() {
		isKept := t.seatOf[j] == none
		within.Step(4 * len(m.Pattern(j)))
		for at := m.Start[j]; at < m.Start[j+1]; at++ {
			if i := patch.Row + m.Index[at]; isKept && t.seatOf[i] == none {
				kept.Index, d.to[at] = append(kept.Index, t.copyOf[i]), none
			} else {
				d.to[at] = t.inputOf(i, int32(j))
			}
		}
		if isKept {
			kept.Start = append(kept.Start, int32(len(kept.Index)))
		}
	}
	return d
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
	entries := phase.Grow[sparse.Entry](within, nil, count)
	for _, y := range t.families {
		for k, j := range y.border {
			for _, i := range y.border[k:] {
				entries = append(entries, sparse.Entry{Row: t.copyOf[i], Col: t.copyOf[j]})
			}
		}
	}
	t.cliques, t.cliquePlaces = sparse.NewPattern(len(t.kept), len(t.kept), entries, within)
}

// LayOut sets the factor's memory aside, and uses up the plan. It returns the index in Input of each
// written entry, and of the diagonal of the first nodes.
func (t *Plan) LayOut(first int, pool *parallel.Pool, within *phase.Phase) (f *Factor, written, diagonal []int32) {
	f = &Factor{Factor: ldl.Analyze(t.graph, t.sequence, t.pivots, pool, within), families: t.families, p: t.p, a: t.a, blocks: t.blocks, pool: pool}
	t.graph, t.sequence = nil, nil
	f.p.places, f.a.places, f.blocks.places = f.Locate(t.p.kept), f.Locate(t.a.kept), f.Locate(t.blocks.pattern)
	f.p.kept, f.a.kept, f.blocks.pattern = sparse.Patch{}, sparse.Patch{}, sparse.Patch{}
	written, diagonal = f.Locate(t.written.kept), phase.Make[int32](within, first)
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
	f.inputs, f.borderPlaces, f.saved = f.Input[offset:], t.cliquePlaces, phase.Make[float64](within, len(t.cliquePlaces))
	for k, at := range f.borderPlaces {
		f.borderPlaces[k] = places[at]
	}
	written, places = t.written.to, places[len(f.saved):]
	for k, to := range written {
		if to == none {
			written[k], places = places[0], places[1:]
		} else {
			written[k] = offset + to
		}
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
	y.vectors = make([]kernel.View, min(1, len(y.dense)))
	y.analyze(len(y.vectors))
	height, length := y.height(), y.height()+len(y.extras)
	y.size = y.copies * (len(y.source) + len(y.dense)*y.width)
	y.factor = phase.Make[float64](within, y.stored*paddedLength(y.copies))
	if !y.isInPlace() && height > 0 {
		within.Allocate(y.copies*(len(y.dense)-1)*height, 8) // if the vectors differ
		y.copied = phase.Make[float64](within, y.copies*height)
	}
	for r := range y.roles {
		if role := &y.roles[r]; !role.isRun {
			role.work = [2][]float64{phase.Make[float64](within, y.copies), phase.Make[float64](within, y.copies)}
		}
	}
	if y.scale = phase.Make[float64](within, y.width); height > stripWidth {
		y.schur = phase.Make[float64](within, height*height)
	}
	each := max(y.copies/mostPieces, leastEntries/(len(y.source)+y.width))/chunkCopies*chunkCopies + chunkCopies
	for from := 0; from < y.copies; from += each {
		p := piece{family: y, from: from, to: min(from+each, y.copies), columns: phase.Make[float64](within, length*len(y.extras))}
		if p.sums = [2][]float64{phase.Make[float64](within, length), phase.Make[float64](within, length)}; y.schur == nil && height > 0 {
			p.update = phase.Make[float64](within, height*height)
		}
		y.pieces = append(y.pieces, p)
	}
}
