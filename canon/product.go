package canon

// A product column stands for a row of a dense matrix times a slice of a variable. A row of the program
// keeps it as one term, which Build writes out straight into A. So its entries are stored only once.
type product struct {
	weights []float64
	// terms ascend by column, and are shared by all the rows of the matrix.
	terms []Term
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
	if lane := (Affine{Terms: terms}); !ok || n < shortestProduct || b.defers(lane) || b.hasFixed(lane) || b.hasProduct(lane) {
		b.Multiply(out, m, x, false)
		return
	}
	b.products = grow(b, b.products, len(out))
	for i := range out {
		weights := m[i*n : (i+1)*n]
		if !hasNonzeros(weights, shortestProduct) {
			out[i] = b.scaleTerms(weights, terms)
			continue
		}
		out[i] = b.Column(b.addColumns(1, firstProduct-int32(len(b.products))))
		b.products = append(b.products, product{weights, terms})
	}
}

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

// useProduct counts the entries of a multiple of p in A, and reports whether they are finite.
func (b *Builder) useProduct(p *product, multiple float64) bool {
	b.count(len(p.terms))
	zero, columns, terms := 0.0, b.columns, p.terms[:len(p.weights)]
	for k, weight := range p.weights {
		if value := multiple * (weight * terms[k].Value); value != 0 {
			columns[terms[k].Col].entries++
			zero += value * 0
		}
	}
	return zero == 0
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
