package dense

import "github.com/cvxgo/cvxgo/solver/internal/kernel"

// Form says how a product is stored, and what is known of its factors.
type Form uint8

// The properties of a product α·A·B.
const (
	// Add adds it to C.
	Add Form = 1 << iota
	// Lower leaves C as it is above the diagonal.
	Lower
	// UpperA, LowerB and UpperB say that a factor is triangular, with its zeros stored.
	UpperA
	LowerB
	UpperB
)

// Product is α·A·B, where A is M×K and B is K×N.
type Product struct {
	Alpha   float64
	A, B    kernel.Operand
	M, N, K int
	Form    Form
}

// Square returns A·B for factors of order n.
func Square(a, b kernel.Operand, n int, form Form) Product { return Product{1, a, b, n, n, n, form} }

// Multiply stores a product in C, which overlaps neither factor.
func (t *Team) Multiply(c kernel.View, p Product) {
	// A tile is large to save copying, unless threads share the tiles or zeros are to be skipped.
	const alone, shared, unit = 1008, 192, 24
	size := alone
	switch {
	case p.Form&(UpperA|LowerB|UpperB) != 0:
		size = unit * min(max(p.K/(4*unit), 2), 10)
	case t.Workers() > 1:
		size = shared
	}
	if p.M <= size && p.N <= size {
		p.tile(t.Multiplier(0), c, 0, 0, size)
		return
	}
	t.multiplyTiles(c, p, size)
}

func (t *Team) multiplyTiles(c kernel.View, p Product, size int) {
	down, across := (p.M+size-1)/size, (p.N+size-1)/size
	t.Each(down*across, float64(p.M)*float64(p.N)*float64(p.K), func(item, worker int) {
		p.tile(t.Multiplier(worker), c, item%down*size, item/down*size, size)
	})
}

// tile forms the entries from (i, j) on.
func (p *Product) tile(w *kernel.Multiplier, c kernel.View, i, j, size int) {
	rows, cols, from, to := min(size, p.M-i), min(size, p.N-j), 0, p.K
	if p.Form&UpperA != 0 {
		from = i
	}
	if p.Form&LowerB != 0 {
		from = max(from, j)
	}
	if p.Form&UpperB != 0 {
		to = j + cols
	}
	switch a, b := part(p.A, i, from), part(p.B, from, j); {
	case p.Form&Lower == 0 || i > j:
		w.Multiply(c.From(i, j), p.Alpha, a, b, rows, cols, to-from, p.Form&Add != 0)
	case i == j:
		w.MultiplyLower(c.From(i, j), p.Alpha, a, b, rows, cols, to-from, p.Form&Add != 0)
	}
}

func part(o kernel.Operand, i, j int) kernel.Operand {
	if o.Transposed {
		return o.From(j, i).T()
	}
	return o.From(i, j).AsIs()
}
