package outer

import (
	"cmp"
	"math"
	"slices"
)

// binaryNorm is w ≥ √(base + Σ weightᵢ·onᵢ) for forms onᵢ that are 0 or 1. The right side is
// submodular, so the extended polymatroid inequalities, one for each order of the terms, give
// its convex hull (Atamtürk and Narayanan, 2008). That is much smaller than the cone.
type binaryNorm struct {
	w      form
	base   float64
	on     []form
	weight []float64
	// order and values are scratch.
	order  []int
	values []float64
}

// mergeBinaries replaces the terms that have at most two values by one column for their norm.
func (b *builder) mergeBinaries(terms []term) []term {
	set := new(binaryNorm)
	var rest []term
	total := 0.0
	for _, t := range terms {
		switch {
		case t.isConstant():
			set.base += t.constant * t.constant
		case b.isOnBinary(t.form):
			off, on := t.constant*t.constant, (t.constant+t.value[0])*(t.constant+t.value[0])
			z := column(t.index[0], 1)
			if on < off {
				z = form{z.index, []float64{-1}, 1}
			}
			set.base, total = set.base+min(off, on), total+math.Abs(on-off)
			set.order, set.on, set.weight = append(set.order, len(set.on)), append(set.on, z), append(set.weight, math.Abs(on-off))
		default:
			rest = append(rest, t)
		}
	}
	if len(set.on) < 2 {
		return slices.DeleteFunc(slices.Clone(terms), func(t term) bool { return t.isConstant() && t.constant == 0 })
	}
	for _, z := range set.on {
		b.keep(z)
	}
	set.values = make([]float64, len(set.on))
	set.w = b.keep(column(b.addColumn(0), powerOfTwo(math.Sqrt(set.base+total))))
	b.sets = append(b.sets, set)
	return append(rest, term{set.w, -1})
}

func (set *binaryNorm) seed(*collector) {}

func (set *binaryNorm) separate(p point, c *collector) {
	if p.weight == 0 {
		return
	}
	norm := set.sortAt(p)
	if norm-set.w.at(p) > c.tolerance*norm {
		set.cut(c)
	}
}

func (set *binaryNorm) support(proof *certificate, c *collector) {
	if proof.optimum.x != nil {
		set.sortAt(proof.optimum)
		set.cut(c)
	}
}

// sortAt finds the order whose inequality is tightest at a point, and returns its right side there.
func (set *binaryNorm) sortAt(p point) float64 {
	for k, z := range set.on {
		set.values[k] = z.at(p)
	}
	slices.SortFunc(set.order, func(i, k int) int { return cmp.Or(cmp.Compare(set.values[k], set.values[i]), i-k) })
	norm := math.Sqrt(set.base)
	set.eachIncrement(func(k int, increment float64) { norm += increment * set.values[k] })
	return norm
}

func (set *binaryNorm) eachIncrement(visit func(k int, increment float64)) {
	sum, root := set.base, math.Sqrt(set.base)
	for _, k := range set.order {
		if weight := set.weight[k]; weight > 0 {
			sum += weight
			next := math.Sqrt(sum)
			visit(k, weight/(next+root))
			root = next
		}
	}
}

func (set *binaryNorm) cut(c *collector) {
	c.add(1, set.w).add(-1, constant(math.Sqrt(set.base)))
	set.eachIncrement(func(k int, increment float64) { c.add(-increment, set.on[k]) })
	c.emit()
}
