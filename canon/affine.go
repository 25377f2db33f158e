// Package canon gathers sparse affine forms into a cone program and maps the
// answer back. It knows cones, but no functions: a nonlinear term is a deferred
// column, whose [Definition] is asked for its cones only if some row needs it.
//
// The package is low-level. [Affine], the builder's cones and objective, and [Layout] serve
// to write a program by hand. Deferred and fixed columns, perspectives, owners and the
// monitor serve package dsl: they keep working, but other code should use dsl instead.
package canon

// Term is a coefficient times the variable in a column.
type Term struct {
	Col   int32
	Value float64
}

// Affine is the scalar form Σ term + Const, with no column twice. Forms share
// their terms freely, so the terms are never changed.
type Affine struct {
	Terms []Term
	Const float64
}

// Const returns the form with no terms and the value v.
func Const(v float64) Affine { return Affine{Const: v} }

// Shift returns a + v.
func (a Affine) Shift(v float64) Affine { return Affine{a.Terms, a.Const + v} }

// Terms are cut from slabs, which double in size between these bounds.
const (
	firstSlab   = 64
	largestSlab = 1 << 14
)

const termBytes = 16

func (b *Builder) allocate(n int) []Term {
	if n > len(b.slab) {
		if n > largestSlab/8 {
			b.notifyMonitor(n, termBytes)
			return make([]Term, n)
		}
		b.slabSize = min(max(2*b.slabSize, firstSlab), largestSlab)
		b.notifyMonitor(b.slabSize, termBytes)
		b.slab = make([]Term, max(n, b.slabSize))
	}
	terms := b.slab[:n:n]
	b.slab = b.slab[n:]
	return terms
}

// A long form has a spare term behind it, so that [Builder.Tie] can add its own without a copy.
const (
	shortestWithSpare = 12
	spareColumn       = -1
)

func (b *Builder) allocateForm(n int) []Term {
	if n < shortestWithSpare {
		return b.allocate(n)
	}
	terms := b.allocate(n + 1)
	terms[n].Col = spareColumn
	return terms[:n]
}

// minusNew returns a − t for a column t that a does not have.
func (b *Builder) minusNew(a, t Affine) Affine {
	n := len(a.Terms)
	if cap(a.Terms) == n || a.Terms[:n+1][n].Col != spareColumn || len(t.Terms) != 1 {
		return b.Minus(a, t)
	}
	return Affine{append(a.Terms, Term{t.Terms[0].Col, -t.Terms[0].Value}), a.Const - t.Const}
}

// Column returns the form that is the variable in one column.
func (b *Builder) Column(col int) Affine {
	terms := b.allocate(1)
	terms[0] = Term{int32(col), 1}
	return Affine{Terms: terms}
}

// Add adds weight·a to the builder's running sum. No other method may be called
// until [Builder.Take] ends the sum.
func (b *Builder) Add(weight float64, a Affine) {
	b.count(len(a.Terms))
	if a.Const != 0 {
		b.sumConst += weight * a.Const
	}
	for _, t := range a.Terms {
		b.addColumn(weight*t.Value, int(t.Col))
	}
}

// addColumn adds weight times one column to the running sum.
func (b *Builder) addColumn(weight float64, col int) {
	// The slots are never cleared: one is current if it points back at its column.
	if k := int(b.slot[col]); k < len(b.sum) && int(b.sum[k].Col) == col {
		b.sum[k].Value += weight
		return
	}
	b.slot[col] = int32(len(b.sum))
	b.sum = append(grow(b, b.sum, 1), Term{int32(col), weight})
}

// Take returns the running sum and starts a new one. Zeros are dropped, except
// in deferred columns, where they keep the domain of the term in force.
func (b *Builder) Take() Affine {
	terms, kept := b.allocateForm(len(b.sum)), 0
	for _, t := range b.sum {
		if b.isKept(t) {
			terms[kept] = t
			kept++
		}
	}
	a := Affine{terms[:kept], b.sumConst}
	b.sum, b.sumConst = b.sum[:0], 0
	return a
}

func (b *Builder) isKept(t Term) bool { return t.Value != 0 || b.columns[t.Col].block >= 0 }

// Scale returns weight·a.
func (b *Builder) Scale(weight float64, a Affine) Affine {
	if weight == 1 {
		return a
	}
	b.count(len(a.Terms))
	scaled := Affine{Terms: b.allocateForm(len(a.Terms))[:0]}
	for _, t := range a.Terms {
		if t.Value *= weight; b.isKept(t) {
			scaled.Terms = append(scaled.Terms, t)
		}
	}
	if a.Const != 0 {
		scaled.Const += weight * a.Const
	}
	return scaled
}

// Plus returns the sum of the forms.
func (b *Builder) Plus(forms ...Affine) Affine {
	for _, a := range forms {
		b.Add(1, a)
	}
	return b.Take()
}

// Minus returns x − y.
func (b *Builder) Minus(x, y Affine) Affine {
	b.Add(1, x)
	b.Add(-1, y)
	return b.Take()
}

// Dot returns Σ weights[i]·forms[i].
func (b *Builder) Dot(weights []float64, forms []Affine) Affine {
	for i, a := range forms {
		b.Add(weights[i], a)
	}
	return b.Take()
}
