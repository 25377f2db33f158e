package sparse

import "slices"

// bundledShare is how much of a row must lie in one run of blocks for it to be bundled.
const bundledShare = 0.9

// Bundles finds sets of rows that are almost the same, because nearly all their
// entries are in the same dense blocks. Ordering can treat each set as one row.
// The pattern returned is the matrix's, but in those blocks a set has one entry.
func (p *Product) Bundles() (pattern *Matrix, bundles [][]int32) {
	m := p.matrix
	if len(p.blocks) == 0 {
		return m, nil
	}
	inBlocks := make([]int32, m.Rows)
	for _, b := range p.blocks {
		for _, i := range b.rows {
			inBlocks[i] += int32(b.to - b.from)
		}
	}
	start, index := make([]int32, 1, m.Cols()+1), make([]int32, 0, len(p.byRow.entries)+2*m.Cols())
	copyColumns := func(to int, first []int32, skipped int) {
		for j := len(start) - 1; j < to; j++ {
			index = append(append(index, first...), m.Pattern(j)[skipped:]...)
			start = append(start, int32(len(index)))
		}
	}
	for blocks := p.blocks; len(blocks) > 0; {
		rows, run := blocks[0].rows, 1
		for run < len(blocks) && blocks[run].from == blocks[run-1].to && slices.Equal(blocks[run].rows, rows) {
			run++
		}
		from, to := blocks[0].from, blocks[run-1].to
		blocks = blocks[run:]
		var bundle, others []int32
		for _, i := range rows {
			if length := inBlocks[i] + p.byRow.start[i+1] - p.byRow.start[i]; float64(to-from) >= bundledShare*float64(length) {
				bundle = append(bundle, i)
			} else {
				others = append(others, i)
			}
		}
		if len(bundle) > 1 {
			bundles = append(bundles, bundle)
			copyColumns(from, nil, 0)
			copyColumns(to, append(others, bundle[0]), len(rows))
		}
	}
	if len(bundles) == 0 {
		return m, nil
	}
	copyColumns(m.Cols(), nil, 0)
	return &Matrix{Rows: m.Rows, Start: start, Index: index}, bundles
}
