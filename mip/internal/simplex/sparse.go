package simplex

import "slices"

// entry is one element of a sparse row or column.
type entry struct {
	index int32
	value float64
}

// lines holds the rows, or the columns, of a sparse matrix. Line k is
// entries[start[k]:end[k]], and there may be gaps between lines.
type lines struct {
	start, end []int32
	entries    []entry
}

func (l *lines) line(k int) []entry { return l.entries[l.start[k]:l.end[k]] }

func (l *lines) reset() { l.start, l.end, l.entries = l.start[:0], l.end[:0], l.entries[:0] }

// open begins a new last line, which push fills.
func (l *lines) open() {
	at := int32(len(l.entries))
	l.start, l.end = append(l.start, at), append(l.end, at)
}

func (l *lines) push(index int32, value float64) {
	l.entries = append(l.entries, entry{index, value})
	l.end[len(l.end)-1]++
}

// remove deletes the entry of line k that has the given index.
func (l *lines) remove(k, index int32) {
	line := l.line(int(k))
	for i := range line {
		if line[i].index == index {
			line[i] = line[len(line)-1]
			l.end[k]--
			return
		}
	}
}

// transpose makes l the transpose of from, with count lines.
func (l *lines) transpose(from *lines, count int) {
	l.start, l.end = zeroed(l.start, count), zeroed(l.end, count)
	for k := range from.start {
		for _, e := range from.line(k) {
			l.end[e.index]++
		}
	}
	total := int32(0)
	for i, size := range l.end {
		l.start[i], l.end[i] = total, total
		total += size
	}
	l.entries = resized(l.entries, int(total))
	for k := range from.start {
		for _, e := range from.line(k) {
			l.entries[l.end[e.index]] = entry{int32(k), e.value}
			l.end[e.index]++
		}
	}
}

func (l *lines) copyFrom(from *lines) {
	assign(&l.start, from.start)
	assign(&l.end, from.end)
	assign(&l.entries, from.entries)
}

// resized returns a slice of length n, in the memory of s if that is large enough.
func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// one counts a condition without a jump, which the processor could not predict.
func one(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

func zeroed[T any](s []T, n int) []T {
	s = resized(s, n)
	clear(s)
	return s
}

func assign[T any](to *[]T, from []T) { *to = append((*to)[:0], from...) }

// without deletes the elements s[first+i] for which remove[i] is set.
func without[T any](s []T, first int, remove []bool) []T {
	kept := s[:first]
	for i, gone := range remove {
		if !gone {
			kept = append(kept, s[first+i])
		}
	}
	clear(s[len(kept):])
	return kept
}
