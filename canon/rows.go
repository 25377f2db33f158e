package canon

// chunkRows take 32 KB.
const chunkRows = 1 << 10

// rowList holds the rows in chunks, so that it grows without copying them.
type rowList struct {
	chunks [][]Affine
	count  int
}

func (l *rowList) at(i int) *Affine { return &l.chunks[i/chunkRows][i%chunkRows] }

func (l *rowList) all(yield func(int, Affine) bool) {
	for k, chunk := range l.chunks {
		for i, row := range chunk {
			if !yield(k*chunkRows+i, row) {
				return
			}
		}
	}
}

func (b *Builder) appendRow(a Affine) {
	l := &b.rows
	if l.count%chunkRows == 0 {
		l.chunks = append(l.chunks, grow[Affine](b, nil, min(l.count, chunkRows)))
	}
	last := &l.chunks[l.count/chunkRows]
	*last, l.count = append(grow(b, *last, 1), a), l.count+1
}
