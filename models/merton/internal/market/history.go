package market

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Random returns the random numbers of one path, which depend on nothing but the seed and the path.
func Random(seed uint64, path int) *rand.Rand {
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], seed)
	binary.LittleEndian.PutUint64(key[8:], uint64(path))
	return rand.New(rand.NewChaCha8(key))
}

// History is a record of gross returns, oldest first, whose end joins its start.
type History struct {
	Rows [][]float64
	// PerPeriod rows are compounded into one period.
	PerPeriod int
	// Block is the number of rows in a block of the bootstrap, or 0 to replay in order.
	Block int
}

// Path returns the gross returns of each period. A replay starts at the row with
// the path's number; the bootstrap joins blocks that start at random rows.
func (h History) Path(path, periods int, random *rand.Rand) [][]float64 {
	returns, row := make([][]float64, periods), path
	for step := range periods * h.PerPeriod {
		if h.Block > 0 && step%h.Block == 0 {
			row = random.IntN(len(h.Rows))
		}
		if k, gross := step/h.PerPeriod, h.Rows[row%len(h.Rows)]; returns[k] == nil {
			returns[k] = slices.Clone(gross)
		} else {
			floats.Mul(returns[k], gross)
		}
		row++
	}
	return returns
}
