package ldl

import (
	"math/bits"
	"slices"
	"sort"

	"github.com/cvxgo/cvxgo/internal/phase"
	"github.com/cvxgo/cvxgo/solver/internal/kernel"
)

// A factorization overwrites the matrix, so Input keeps a copy. A chain is mostly fill, so
// Input has only the entries of it that Locate was asked for. A panel of siblings is changed only in the few rows that its children add to, and Input
// keeps no more of it than those. Its other rows are written once, and stay.

const allRows = ^uint64(0)

func rowBit(row int) uint64 { return 1 << min(row, 63) }

// Reserve sets Input aside. It takes the places, from Locate, that the caller will
// write between factorizations, and turns them into indexes of Input.
// Some spare entries at its end are for the caller's own use.
func (f *Factor) Reserve(places []int32, spare int) {
	for _, at := range places {
		if p := f.panelAt(at); p != nil && p.top == 0 {
			p.changing |= rowBit((int(at) - p.offset) % p.stride)
		}
	}
	f.located.count(f.phase)
	size := f.diagonalAt + f.n
	for k := range f.panels[:len(f.panels)-len(f.tasks)] {
		p := &f.panels[k]
		if p.inputAt = size; p.top > 0 {
			p.located = f.located.list(p.offset, p.offset+p.width*p.stride, f.phase)
			size += len(p.located)
			continue
		}
		if p.inputRows = bits.OnesCount64(p.changing); p.changing&rowBit(63) != 0 || 4*p.inputRows > p.stride {
			p.changing, p.inputRows = allRows, p.stride
		}
		size += p.width * p.inputRows
	}
	f.phase.Foresee("the factorization", int64(size+spare), 8)
	f.Input = phase.Make[float64](f.phase, size+spare)
	for k, at := range places {
		if p := f.panelAt(at); p != nil {
			places[k] = int32(p.inputAt + f.inputIndex(p, int(at)))
		}
	}
	f.phase, f.located, f.within = nil, placeSet{}, nil
}

func (f *Factor) inputIndex(p *panel, at int) int {
	if p.top > 0 {
		return f.located.before(at) - f.located.before(p.offset)
	}
	j, i := (at-p.offset)/p.stride, (at-p.offset)%p.stride
	if p.changing != allRows {
		i = bits.OnesCount64(p.changing & (rowBit(i) - 1))
	}
	return j*p.inputRows + i
}

// placeSet has a bit for each place in values.
type placeSet struct {
	words   []uint64
	earlier []int32 // the bits in the words before each
}

func (s *placeSet) add(at int32) { s.words[at>>6] |= 1 << (at & 63) }

func (s *placeSet) count(within *phase.Phase) {
	s.earlier = phase.Make[int32](within, len(s.words))
	for k, word := range s.words[:len(s.words)-1] {
		s.earlier[k+1] = s.earlier[k] + int32(bits.OnesCount64(word))
	}
}

func (s *placeSet) before(at int) int {
	return int(s.earlier[at>>6]) + bits.OnesCount64(s.words[at>>6]&(1<<(at&63)-1))
}

func (s *placeSet) list(from, to int, within *phase.Phase) []int32 {
	size := s.before(to) - s.before(from)
	places := phase.Room[int32](within, size)
	for k, word := from>>6, s.words[from>>6]&^(1<<(from&63)-1); len(places) < size; {
		if word == 0 {
			k++
			word = s.words[k]
			continue
		}
		places, word = append(places, int32(k<<6+bits.TrailingZeros64(word))), word&(word-1)
	}
	return places
}

func (f *Factor) panelAt(at int32) *panel {
	if len(f.panels) == 0 || int(at) < f.panels[0].offset {
		return nil
	}
	return f.findPanel(at)
}

func (f *Factor) findPanel(at int32) *panel {
	return &f.panels[sort.Search(len(f.panels), func(k int) bool { return f.panels[k].offset > int(at) })-1]
}

// Load makes the matrix what write puts, at places from Locate, into a zeroed one. It
// ends early once Stop says so.
func (f *Factor) Load(write func(values []float64)) {
	if f.isUsed {
		for part := range slices.Chunk(f.values, leastSharedFlops) {
			if clear(part); f.Stop() {
				break
			}
		}
	}
	f.isUsed = true
	write(f.values)
	copy(f.Input[:f.diagonalAt+f.n], f.values)
	for k := range f.panels[:len(f.panels)-len(f.tasks)] {
		if p := &f.panels[k]; !f.isStoppedAt(p) {
			f.exchange(p, false)
		}
	}
}

// reset restores the task's columns from Input, and clears its contribution block.
func (f *Factor) reset(t *task) {
	from, to := t.columns.from, t.columns.to
	copy(f.values[f.scalarStart[from]:f.scalarStart[to]], f.Input[f.scalarStart[from]:])
	copy(f.values[f.diagonalAt+from:f.diagonalAt+to], f.Input[f.diagonalAt+from:])
	for k := range t.steps {
		if p := t.steps[k].panel; p != nil && !f.isStoppedAt(p) {
			f.exchange(p, true)
		}
	}
	if g := t.contribution; g != nil {
		clear(f.values[f.diagonalAt+g.first:][:g.width])
		clear(f.values[g.offset:][:g.width*g.stride])
	}
	t.replacedHere = 0
}

// exchange copies to Input what it keeps of a panel, or restores the panel from it.
func (f *Factor) exchange(p *panel, restore bool) {
	values, input := f.values[p.offset:][:p.width*p.stride], f.Input[p.inputAt:][:p.width*p.inputRows]
	switch {
	case p.top > 0 && restore:
		clear(values)
		kernel.Scatter(f.values, f.Input[p.inputAt:], p.located)
	case p.top > 0:
		kernel.Gather(f.Input[p.inputAt:], f.values, p.located)
	case p.changing == allRows && restore:
		copy(values, input)
	case p.changing == allRows:
		copy(input, values)
	default:
		k := 0
		for column := 0; column < len(values); column += p.stride {
			for rows := p.changing; rows != 0; rows, k = rows&(rows-1), k+1 {
				if at := column + bits.TrailingZeros64(rows); restore {
					values[at] = input[k]
				} else {
					input[k] = values[at]
				}
			}
		}
	}
}
