package mertonview

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/models/merton"
)

const (
	// With more assets than this, the largest stand alone and the rest are pooled.
	mostAssets = 7
	// Shares of wealth say little once a position is this many times wealth.
	largestShare = 5

	otherLong, otherShort = "other long", "other short"
)

// mix is the holdings by period, as shares of their sum or else as money.
type mix struct {
	series   []series
	inShares bool
}

type series struct {
	name   string
	values []float64
}

func mixOf(p *merton.Plan, most int) mix {
	m := mix{inShares: true}
	for _, held := range p.Holdings {
		m.inShares = m.inShares && sharesTell(held, floats.Sum(held))
	}
	for i, asset := range p.Assets {
		s := series{asset, make([]float64, len(p.Holdings))}
		for k, held := range p.Holdings {
			if s.values[k] = held[i]; m.inShares {
				s.values[k] /= floats.Sum(held)
			}
		}
		m.series = append(m.series, s)
	}
	if len(m.series) > most {
		m.series = pool(m.series, most-2, otherLong, otherShort)
	}
	return m
}

func sharesTell(held []float64, wealth float64) bool {
	return wealth > 0 && max(slices.Max(held), -slices.Min(held)) <= largestShare*wealth
}

// pool keeps the largest series, and adds up the long and the short positions of the rest.
func pool(all []series, kept int, longName, shortName string) []series {
	slices.SortStableFunc(all, func(a, b series) int { return cmp.Compare(b.size(), a.size()) })
	long, short := series{longName, make([]float64, len(all[0].values))}, series{shortName, make([]float64, len(all[0].values))}
	for _, s := range all[kept:] {
		for k, v := range s.values {
			long.values[k] += max(v, 0)
			short.values[k] += min(v, 0)
		}
	}
	noise := 1e-4 * all[0].size()
	return slices.DeleteFunc(append(all[:kept:kept], long, short), func(s series) bool { return s.size() <= noise })
}

func (s series) size() (total float64) {
	for _, v := range s.values {
		total += math.Abs(v)
	}
	return total
}
