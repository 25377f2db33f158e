package presolve

import "math"

// dominanceWorkPerEntry limits the search for dominated columns.
const dominanceWorkPerEntry = 200

// cell is an entry of a column, with the sign that makes an inequality an upper limit.
type cell struct {
	row      int
	value    float64
	isRanged bool // the row has two sides
}

// profile is a column, with summaries that rule out most pairs at once.
type profile struct {
	cells        []cell
	ranged       uint64 // a hash of the cells in rows with two sides
	helps, hurts uint64 // a bit for each other row, by the sign of the cell
}

// dominance is one search for dominated columns.
type dominance struct {
	*model
	profiles    []profile
	most, least []float64 // by row, the slack of its upper limit
	work        int
}

// fixDominatedColumns looks for columns j and k such that moving a unit from k to j
// harms neither the objective nor any row (Gamrath, Koch, Martin, Miltenberger and
// Weninger, 2015). Some optimum then has j at its upper bound or k at its lower
// one, and k is fixed if the first leads to the second.
func (m *model) fixDominatedColumns() {
	d := newDominance(m)
	alike := make(map[uint64][]int)
	for j, p := range d.profiles {
		if d.work += dominanceWorkPerEntry * len(p.cells); p.ranged != 0 {
			alike[p.ranged] = append(alike[p.ranged], j)
		}
	}
	var others []int
	for k, p := range d.profiles {
		c := &m.cols[k]
		if len(p.cells) == 0 || c.lower == -inf || d.work < 0 {
			continue
		}
		// A better column is in every row that this one helps.
		candidates := alike[p.ranged]
		if shortest := d.shortestHelped(p); shortest != nil && (p.ranged == 0 || len(shortest) < len(candidates)) {
			others = others[:0]
			for _, t := range shortest {
				others = append(others, t.column)
			}
			candidates = others
		}
		d.work -= len(candidates)
		for _, j := range candidates {
			if j != k && d.replaces(j, k) {
				m.tighten(k, c.lower, c.lower)
				break
			}
		}
	}
}

func newDominance(m *model) *dominance {
	d := &dominance{model: m, profiles: make([]profile, len(m.cols)), most: make([]float64, len(m.rows)), least: make([]float64, len(m.rows))}
	for i := range m.rows {
		r, sign := &m.rows[i], 1.0
		if r.compact(); r.upper == inf {
			sign = -1
		}
		d.most[i], d.least[i] = inf, -inf
		if s := m.slackOf(r, sign, 1); s.unbounded == 0 {
			d.most[i] = s.sum.Rounded() + 1e-6*s.size
		}
		if s := m.slackOf(r, sign, -1); s.unbounded == 0 {
			d.least[i] = s.sum.Rounded()
		}
		for _, t := range r.terms {
			if m.cols[t.column].keep {
				continue
			}
			p, c := &d.profiles[t.column], cell{i, sign * t.value, r.side(-sign) < inf}
			switch p.cells = append(p.cells, c); {
			case c.isRanged:
				p.ranged = mix(p.ranged, i, c.value) | 1
			case c.value < 0:
				p.helps |= 1 << (i % 64)
			default:
				p.hurts |= 1 << (i % 64)
			}
		}
	}
	return d
}

// mix adds an entry to a hash, which ignores the last digits of the value.
func mix(hash uint64, index int, value float64) uint64 {
	hash = (hash ^ uint64(index)<<32 ^ uint64(math.Float32bits(float32(value)))) * 0x9e3779b97f4a7c15
	return hash ^ hash>>29
}

func (d *dominance) shortestHelped(p profile) (shortest []term) {
	for _, c := range p.cells {
		if terms := d.rows[c.row].terms; c.value < 0 && (shortest == nil || len(terms) < len(shortest)) {
			shortest = terms
		}
	}
	return shortest
}

// replaces reports whether column j lets column k be fixed at its lower bound.
func (d *dominance) replaces(j, k int) bool {
	good, bad, cj, ck := &d.profiles[j], &d.profiles[k], &d.cols[j], &d.cols[k]
	if good.ranged != bad.ranged || bad.helps&^good.helps != 0 || good.hurts&^bad.hurts != 0 || len(good.cells) == 0 ||
		cj.cost > ck.cost || cj.isInteger != ck.isInteger || cj.lower == cj.upper {
		return false
	}
	d.work -= len(good.cells) + len(bad.cells)
	// With j at its upper bound, a row may exclude k, or no row may need it.
	span, isExcluded, isNeeded := cj.upper-cj.lower, false, ck.cost < 0
	for first, second := good.cells, bad.cells; len(first)+len(second) > 0; {
		var a, b float64
		var at cell
		if len(second) == 0 || len(first) > 0 && first[0].row <= second[0].row {
			at, a, first = first[0], first[0].value, first[1:]
		} else {
			at = second[0]
		}
		if len(second) > 0 && second[0].row == at.row {
			b, second = second[0].value, second[1:]
		}
		if a > b || at.isRanged && a != b {
			return false
		}
		isExcluded = isExcluded || ck.isInteger && a > 0 && a*span+b > d.most[at.row]
		isNeeded = isNeeded || at.isRanged || b < 0 && !(d.least[at.row]-a*span >= 0)
	}
	return cj.upper == inf || span < inf && (isExcluded || !isNeeded)
}
