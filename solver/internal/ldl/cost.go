package ldl

// cost is a rough time in nanoseconds. Only comparisons between costs matter.
type cost struct{ factor, solve float64 }

// solvesPerFactor is about how many solves an interior-point step makes.
const solvesPerFactor = 4

func (c cost) total() float64 { return c.factor + solvesPerFactor*c.solve }

// scalarCost is for a chain of w scalar columns with r rows below it.
func scalarCost(w, r float64) cost {
	entries := w*r + w*(w-1)/2
	h := w + r
	products := ((h-1)*h*(h+1) - (r-1)*r*(r+1)) * (1.0 / 6)
	return scalarWork(w, entries, products)
}

func scalarWork(columns, entries, products float64) cost {
	return cost{factor: 5*columns + 1.3*products, solve: 4*columns + 1.6*entries}
}

// panelCost is for a panel of w columns with r rows below it.
func panelCost(w, r float64, independent bool) cost {
	const perFlop, perScatter, perEntry = 0.035, 0.7, 0.3
	padded := r + 2
	c := cost{
		factor: 80 + perScatter*r*r/2 + perFlop*w*padded*padded + perEntry*2*w*padded + 2*w,
		solve:  40 + 1.5*r + perEntry*w*padded + 2*w,
	}
	if !independent {
		c.factor += perFlop*w*w*(r+w/3) + perEntry*2*w*w + 20*w
		c.solve += perEntry*w*w/2 + 8*w
	}
	return c
}

// alwaysScalar is the size up to which a supernode is spared the comparison.
const alwaysScalar = 16

// bestCost returns the cost of a supernode, and whether scalar columns give it.
func bestCost(width, height int32, independent bool) (total float64, scalar bool) {
	w, r := float64(width), float64(height)
	if height+width <= alwaysScalar && (width == 1 || !independent) {
		return scalarCost(w, r).total(), true
	}
	asPanel := panelCost(w, r, independent).total()
	if independent && width > 1 {
		return asPanel, false
	}
	asScalar := scalarCost(w, r).total()
	return min(asScalar, asPanel), asScalar <= asPanel
}

func (s *supernode) cost() float64 {
	total, _ := bestCost(s.width, s.height, s.independent)
	return total
}
