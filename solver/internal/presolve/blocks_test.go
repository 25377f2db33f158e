package presolve

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/blocked"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// model collects inequalities on x[asset, period], which is stored asset by asset.
type model struct {
	*rand.Rand
	assets, periods int
	b               []float64
	loose           []cone.Entry
	blocks          []blocked.Block
}

func (m *model) normal(n int) []float64 {
	return seq.Make(n, func(int) float64 { return m.NormFloat64() })
}

func (m *model) addRow(b float64, cols ...int32) {
	for _, j := range cols {
		m.loose = append(m.loose, cone.Entry{Row: len(m.b), Col: int(j), Value: m.NormFloat64()})
	}
	m.b = append(m.b, b)
}

func (m *model) period(k int) []int32 {
	return seq.Make(m.assets, func(i int) int32 { return int32(i*m.periods + k) })
}

func (m *model) addBlock(cols []int32, values []float64) {
	rows := (len(values) - blocked.Slack) / len(cols)
	first := len(m.b)
	m.b = append(m.b, m.normal(rows)...)
	m.blocks = append(m.blocks, blocked.Block{
		Rows: seq.Make(rows, func(i int) int32 { return int32(first + i) }), Cols: cols,
		Values: values, RowScale: m.normal(rows), ColScale: m.normal(len(cols)),
	})
}

func (m *model) program() *blocked.Program {
	n := m.assets * m.periods
	loose, _ := cone.NewMatrix(len(m.b), n, m.loose)
	return &blocked.Program{
		Q: make([]float64, n), A: blocked.NewMatrix(loose, m.blocks, nil), B: m.b, Cones: []cone.Cone{{Kind: cone.Nonnegative, Dim: len(m.b)}},
	}
}

func newModel(seed uint64, assets, periods, factors int) *model {
	m := &model{Rand: rand.New(rand.NewPCG(seed, 1)), assets: assets, periods: periods}
	loadings := m.normal(factors*assets + blocked.Slack)
	for k := range periods {
		m.addBlock(m.period(k), loadings)
	}
	return m
}

// checkEntries holds the reduced matrix to the given one, entry by entry.
func checkEntries(t *testing.T, r *Reduction, given *cone.Matrix) {
	t.Helper()
	for j, origin := range r.ColumnOrigin {
		want := map[int32]float64{}
		rows, values := given.Column(int(origin))
		for k, i := range rows {
			if r.rowIndex[i] != none {
				want[r.rowIndex[i]] = values[k]
			}
		}
		index, got := r.A.Column(j)
		for k, i := range index {
			if len(index) != len(want) || !(math.Abs(got[k]-want[i]) <= 1e-14*math.Abs(want[i])) {
				t.Fatalf("column %d has %g in row %d among %d entries; want %g among %d", j, got[k], i, len(index), want[i], len(want))
			}
		}
	}
}

func TestBlocksHoldTheGivenEntries(t *testing.T) {
	var reused Reduction
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 2))
		m := newModel(seed, 6+r.IntN(30), 1+r.IntN(12), 6+r.IntN(8))
		for range r.IntN(12) {
			cols := m.period(r.IntN(m.periods))
			switch j := cols[r.IntN(len(cols))]; r.IntN(7) {
			case 0:
				m.addRow(1, cols...)
			case 1:
				m.addRow(1, cols[:r.IntN(len(cols))]...)
			case 2:
				m.addRow(1, seq.Make(m.periods, func(k int) int32 { return j - j%int32(m.periods) + int32(k) })...)
			case 3: // fixes a variable
				m.loose, m.b = append(m.loose, cone.Entry{Row: len(m.b), Col: int(j), Value: 1}, cone.Entry{Row: len(m.b) + 1, Col: int(j), Value: -1}), append(m.b, 2, -2)
			case 4:
				m.b[r.IntN(len(m.b))] = math.Inf(1)
			case 5:
				cols = cols[r.IntN(len(cols)-1):]
				m.addBlock(cols, m.normal(9*len(cols)+blocked.Slack))
			default:
				m.addRow(1, j)
			}
		}
		given := m.program()
		plain := given.Plain(nil)
		if err := plain.Validate(); err != nil {
			t.Fatal(err)
		}
		for _, p := range []*blocked.Program{given, blocked.Of(plain)} {
			reused.Reduce(p, nil)
			if checkEntries(t, &reused, &plain.A); !reused.Reduce(p, nil) {
				t.Fatalf("seed %d: the same program has another pattern", seed)
			}
			checkEntries(t, &reused, &plain.A)
		}
	}
}

func TestRepeatedBlocksAreStoredOnce(t *testing.T) {
	const assets, periods, factors = 20, 10, 9
	for name, c := range map[string]struct {
		change          func(*model)
		isPlain         bool
		blocks, buffers int
	}{
		"as given":      {change: func(*model) {}, blocks: periods},
		"found in CSC":  {change: func(*model) {}, isPlain: true, blocks: periods, buffers: 1},
		"one different": {change: func(m *model) { m.blocks[3].Values = m.normal(assets*factors + blocked.Slack) }, isPlain: true, blocks: periods, buffers: 2},
		"nearly the same": {change: func(m *model) {
			m.blocks[3].Values = slices.Clone(m.blocks[3].Values)
			m.blocks[3].Values[50] *= 1 + 1e-13
		}, isPlain: true, blocks: periods, buffers: 2},
		"crossed by a row for each asset": {change: func(m *model) {
			for i := range assets {
				m.addRow(1, seq.Make(periods, func(k int) int32 { return int32(i*periods + k) })...)
			}
		}, blocks: periods},
	} {
		m := newModel(1, assets, periods, factors)
		c.change(m)
		p, r := m.program(), new(Reduction)
		if c.isPlain {
			p = blocked.Of(p.Plain(nil))
		}
		r.Reduce(p, nil)
		distinct := map[*float64]bool{}
		for _, b := range r.A.Blocks {
			distinct[&b.Values.Data[0]] = true
		}
		if delete(distinct, &m.blocks[0].Values[0]); len(r.A.Blocks) != c.blocks || len(distinct) != c.buffers {
			t.Errorf("%s: %d blocks in %d copies; want %d in %d", name, len(r.A.Blocks), len(distinct), c.blocks, c.buffers)
		}
	}
}
