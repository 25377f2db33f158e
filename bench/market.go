package main

import (
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
)

// market has yearly returns with mean mu and covariance F·Fᵀ + diag(D).
type market struct {
	F     [][]float64 // a row per asset
	D, mu []float64
}

// newMarket draws assets with volatilities of 15–35%. The factors, at least two,
// explain 40–60% of each variance, and the first, the market, 60–90% of that.
// Expected returns rise with the market loading from about 2% to about 8%.
func newMarket(assets, factors int, seed uint64) market {
	random := rand.New(rand.NewPCG(seed, 0))
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	var m market
	for range assets {
		volatility, explained, byMarket := between(0.15, 0.35), between(0.4, 0.6), between(0.6, 0.9)
		variance := volatility * volatility
		row, length := make([]float64, factors), 0.0
		for j := 1; j < factors; j++ {
			row[j] = random.NormFloat64()
			length = math.Hypot(length, row[j])
		}
		for j := 1; j < factors; j++ {
			row[j] *= math.Sqrt(variance*explained*(1-byMarket)) / length
		}
		row[0] = math.Sqrt(variance * explained * byMarket)
		m.F = append(m.F, row)
		m.D = append(m.D, variance*(1-explained))
		m.mu = append(m.mu, row[0]/3+between(-0.005, 0.005))
	}
	return m
}

// save writes F.csv, D.csv and mu.csv into dir, and returns the flags that bind them.
func (m market) save(dir string) ([]string, error) {
	files := map[string][]byte{}
	for i, row := range m.F {
		files["F"], files["D"], files["mu"] = appendRow(files["F"], row...), appendRow(files["D"], m.D[i]), appendRow(files["mu"], m.mu[i])
	}
	return saveData(dir, files)
}

// saveData writes a CSV file for each param, and returns the flags that bind them.
func saveData(dir string, files map[string][]byte) (flags []string, err error) {
	for _, param := range slices.Sorted(maps.Keys(files)) {
		path := filepath.Join(dir, param+".csv")
		flags, err = append(flags, "--data", param+"="+path), errors.Join(err, os.WriteFile(path, files[param], 0o600))
	}
	return flags, err
}

// appendRow adds a CSV line that reads back as exactly these values.
func appendRow(text []byte, values ...float64) []byte {
	for _, value := range values {
		text = append(strconv.AppendFloat(text, value, 'g', -1, 64), ',')
	}
	text[len(text)-1] = '\n'
	return text
}
