package expr

import "github.com/cvxgo/cvxgo/canon"

func (l *Lowerer) sum(n *Node) []canon.Affine {
	if n.shape.Size() == 1 {
		if total, ok := l.sumOfSlice(n.a); ok {
			return []canon.Affine{total}
		}
	}
	entries, lanes := l.summands(n.a), n.a.shape.Lanes(n.detail.axis)
	rows := make([]canon.Affine, lanes.Count)
	for lane := range rows {
		for k := range lanes.Length {
			l.Builder.Add(1, entries[lanes.Position(lane, k)])
		}
		rows[lane] = l.Builder.Take()
	}
	return rows
}

// A line is every stride-th entry of an array, from an offset below the stride.
type line struct {
	array          *Node
	offset, stride int
}

// A segment is a stretch of a line. Its length is a power of fanOut, and divides its start.
type segment struct {
	line
	start, length int
}

const fanOut = 8

// sumOfSlice takes the sum of a long slice from a segment tree of tied partial sums, once
// slices have covered their line mostCopies times. So sum(x[:k]) for all k has
// n·log(n) nonzeros, with none of the cancellation in differences of running sums.
func (l *Lowerer) sumOfSlice(slice *Node) (total canon.Affine, ok bool) {
	slice = slice.bare()
	length := slice.shape.Size()
	if slice.op != opView || slice.shape.Rank() != 1 || length <= longestReused || !l.mayTie(slice) {
		return total, false
	}
	view := slice.detail.view
	stride := view.Strides[0]
	if view.List != nil || stride <= 0 {
		return total, false
	}
	along := line{slice.a.bare(), view.Offset % stride, stride}
	if l.summed[along] += length; l.summed[along] <= mostCopies*along.array.shape.Size()/stride {
		return total, false
	}
	entries, _ := l.rowsOf(slice.a)
	var parts []canon.Affine
	for start, end := view.Offset/stride, view.Offset/stride+length; start < end; {
		part := segment{along, start, 1}
		for start%(part.length*fanOut) == 0 && start+part.length*fanOut <= end {
			part.length *= fanOut
		}
		parts = append(parts, l.partialSum(entries, part))
		start += part.length
	}
	return l.Builder.Plus(parts...), true
}

func (l *Lowerer) partialSum(entries []canon.Affine, s segment) canon.Affine {
	if s.length == 1 {
		return entries[s.offset+s.start*s.stride]
	}
	total, ok := l.partialSums[s]
	if ok {
		return total
	}
	var parts [fanOut]canon.Affine
	for k := range parts {
		parts[k] = l.partialSum(entries, segment{s.line, s.start + k*s.length/fanOut, s.length / fanOut})
	}
	if total = l.Builder.Plus(parts[:]...); len(total.Terms) > 1 {
		total = l.Builder.Tie(total)
	}
	l.partialSums[s] = total
	return total
}
