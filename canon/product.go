package canon

import "math"

// A product column stands for a row of a dense matrix times a slice of a variable. A row of the program
// keeps it as one term. Build gathers the rows of one slice into a dense block, or else writes them straight into A.
type product struct {
	weights []float64
	sizes   sizeRange
	*lane
}

// lane is a slice of a variable, which all the rows of a matrix multiply.
type lane struct {
	terms      []Term // ascend by column
	valueSizes sizeRange
	// fullRows counts, during Build, the rows that could be in a block, and block is 1 + its number, or 0.
	fullRows, block int32
}

// sizeRange is the least and the largest size of some numbers. The largest is NaN if any is.
type sizeRange struct{ least, largest float64 }

var noSizes = sizeRange{least: math.Inf(1)}

func (r sizeRange) with(v float64) sizeRange {
	if size := math.Abs(v); !(size <= r.largest) && !math.IsNaN(r.largest) {
		r.largest = size
	}
	if math.Abs(v) < r.least {
		r.least = math.Abs(v)
	}
	return r
}

// isFull reports whether all entries of a multiple of p are finite and not zero.
func (p *product) isFull(multiple float64) bool {
	size := math.Abs(multiple)
	return size*(p.sizes.least*p.valueSizes.least) > 0 && size*(p.sizes.largest*p.valueSizes.largest) <= math.MaxFloat64
}

// shortestProduct is the fewest nonzeros for which a product column saves more than it costs.
const shortestProduct = 12

// The block of a product column counts down from firstProduct.
const firstProduct = -3

// MultiplyLazily is [Builder.Multiply] for products that go into few rows each. One may come out
// as a single term, which [Builder.Expand] writes out. The matrix must not change until the program is built.
func (b *Builder) MultiplyLazily(out []Affine, m []float64, x []Affine) {
	n := len(x)
	terms, ok := distinctTerms(x)
	if all := (Affine{Terms: terms}); !ok || n < shortestProduct || len(out) == 0 || b.defers(all) || b.hasFixed(all) || b.hasProduct(all) {
		b.Multiply(out, m, x, false)
		return
	}
	shared := &lane{terms: terms, valueSizes: noSizes}
	for _, t := range terms {
		shared.valueSizes = shared.valueSizes.with(t.Value)
	}
	b.products = grow(b, b.products, len(out))
	for i := range out {
		weights := m[i*n : (i+1)*n]
		sizes := b.sizesOf(weights, len(b.products)-len(out))
		if sizes.least == 0 && !hasNonzeros(weights, shortestProduct) {
			out[i] = b.scaleTerms(weights, terms)
			continue
		}
		out[i] = b.Column(b.addColumns(1, firstProduct-int32(len(b.products))))
		b.products = append(b.products, product{weights, sizes, shared})
	}
}

// sizesOf takes those of an earlier product if that has the same weights, as in the lane before.
func (b *Builder) sizesOf(weights []float64, earlier int) sizeRange {
	if earlier >= 0 && isSameSlice(b.products[earlier].weights, weights) {
		return b.products[earlier].sizes
	}
	sizes := noSizes
	for _, weight := range weights {
		if size := math.Abs(weight); !(size >= sizes.least && size <= sizes.largest) {
			sizes = sizes.with(size)
		}
	}
	return sizes
}

func isSameSlice(a, b []float64) bool { return len(a) == len(b) && &a[0] == &b[0] }

func hasNonzeros(weights []float64, least int) bool {
	for _, weight := range weights {
		if weight != 0 {
			if least--; least == 0 {
				return true
			}
		}
	}
	return false
}

// productOf returns nil for any other column.
func (b *Builder) productOf(col int32) *product {
	if k := firstProduct - b.columns[col].block; k >= 0 {
		return &b.products[k]
	}
	return nil
}

func (b *Builder) hasProduct(a Affine) bool {
	if b.products != nil {
		for _, t := range a.Terms {
			if b.columns[t.Col].block <= firstProduct {
				return true
			}
		}
	}
	return false
}

// Expand writes out the terms that [Builder.MultiplyLazily] left as one.
func (b *Builder) Expand(a Affine) Affine {
	if !b.hasProduct(a) {
		return a
	}
	for _, t := range a.Terms {
		p := b.productOf(t.Col)
		if p == nil {
			b.addColumn(t.Value, int(t.Col))
			continue
		}
		b.count(len(p.terms))
		for k, weight := range p.weights {
			if weight != 0 {
				b.addColumn(t.Value*(weight*p.terms[k].Value), int(p.terms[k].Col))
			}
		}
	}
	return b.Take().Shift(a.Const)
}

// overlaps reports whether two terms of a might share a column once its products are written out.
func (b *Builder) overlaps(a Affine) bool {
	var first, last int32 = 0, -1
	for _, t := range a.Terms {
		if p := b.productOf(t.Col); p != nil {
			if last >= 0 {
				return true
			}
			first, last = p.terms[0].Col, p.terms[len(p.terms)-1].Col
		}
	}
	for _, t := range a.Terms {
		if first <= t.Col && t.Col <= last {
			return true
		}
	}
	return false
}

// isFinite reports whether the entries of a multiple of p are.
func (p *product) isFinite(multiple float64) bool {
	if p.isFull(multiple) {
		return true
	}
	zero, terms := 0.0, p.terms[:len(p.weights)]
	for k, weight := range p.weights {
		zero += multiple * (weight * terms[k].Value) * 0
	}
	return zero == 0
}

// countEntries adds those of a multiple of p to the counts by column.
func (p *product) countEntries(multiple float64, counts []int32) {
	terms := p.terms[:len(p.weights)]
	for k, weight := range p.weights {
		if multiple*(weight*terms[k].Value) != 0 {
			counts[terms[k].Col]++
		}
	}
}

func (p *product) scatter(multiple float64, row int, next, index []int, values []float64) {
	terms := p.terms[:len(p.weights)]
	for k, weight := range p.weights {
		if value := multiple * (weight * terms[k].Value); value != 0 {
			at := next[terms[k].Col]
			index[at], values[at], next[terms[k].Col] = row, -value, at+1
		}
	}
}

func (b *Builder) ownerOfMostProducts() (owner int) {
	entries := map[int]int{}
	for col, c := range b.columns {
		if p := b.productOf(int32(col)); p != nil {
			if entries[int(c.owner)] += len(p.terms); entries[int(c.owner)] > entries[owner] {
				owner = int(c.owner)
			}
		}
	}
	return owner
}
