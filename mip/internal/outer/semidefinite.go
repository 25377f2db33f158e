package outer

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/svec"
)

const (
	// mostEigenvectors bounds the cuts of one separation, since each is dense.
	mostEigenvectors = 5
	// seededOrder is the largest order at which every minor of order 2 gets first cuts.
	seededOrder = 12
	// negligibleEntry is the size below which an entry of a unit eigenvector is set to 0. Any vector gives a valid cut.
	negligibleEntry = 1e-7
)

// semidefinite is S ⪰ 0, with the cuts vᵀSv ≥ 0. It works on D⁻¹SD⁻¹, whose diagonal is expected near 1.
type semidefinite struct {
	s   []form
	d   []float64
	row int
}

func (b *builder) addSemidefinite(s []term) {
	order, _ := svec.Order(len(s))
	set := &semidefinite{row: s[0].row}
	for i := range order {
		diagonal := s[svec.Index(order, i, i)]
		b.addNonnegative(diagonal.form)
		set.d = append(set.d, math.Sqrt(b.unitOf(diagonal)))
	}
	if order == 1 {
		return
	}
	for _, t := range s {
		set.s = append(set.s, b.keep(t.form))
	}
	b.sets, b.IsCoarse = append(b.sets, set), b.IsCoarse || order > 2
}

func (set *semidefinite) cut(v []float64, c *collector) {
	k := 0
	for j, vj := range v {
		for i := j; i < len(v); i, k = i+1, k+1 {
			if min(math.Abs(v[i]), math.Abs(vj)) > negligibleEntry {
				c.add(svec.Weight(i, j)*v[i]/set.d[i]*vj/set.d[j], set.s[k])
			}
		}
	}
	c.emit()
}

func (set *semidefinite) seed(c *collector) {
	n := len(set.d)
	for j := 0; j < n && n <= seededOrder; j++ {
		for i := range j {
			for _, sign := range [...]float64{1, -1} {
				v := make([]float64, n)
				v[i], v[j] = 1, sign
				set.cut(v, c)
			}
		}
	}
}

// eigen decomposes the matrix whose packed entry k, at (i, j), is given. The values ascend.
func (set *semidefinite) eigen(entry func(k, i, j int) float64) (values []float64, vectors *mat.Dense) {
	n, k := len(set.d), 0
	matrix := mat.NewSymDense(n, nil)
	for j := range n {
		for i := j; i < n; i, k = i+1, k+1 {
			matrix.SetSym(i, j, entry(k, i, j)/svec.Weight(i, j))
		}
	}
	var e mat.EigenSym
	if num.FirstNonFinite(matrix.RawSymmetric().Data) >= 0 || !e.Factorize(matrix, true) {
		return nil, nil
	}
	vectors = new(mat.Dense)
	e.VectorsTo(vectors)
	return e.Values(nil), vectors
}

func (set *semidefinite) separate(p point, c *collector) {
	values, vectors := set.eigen(func(k, i, j int) float64 { return set.s[k].at(p) / (set.d[i] * set.d[j]) })
	for k, value := range values[:min(len(values), mostEigenvectors)] {
		if value < -c.tolerance*num.MaxAbs(values) {
			set.cut(mat.Col(nil, k, vectors), c)
		}
	}
}

// support splits the dual matrix into its eigenvectors, whose cuts are together stronger than its own.
func (set *semidefinite) support(proof *certificate, c *collector) {
	if !proof.isActive(set.row, set.row+len(set.s)) {
		return
	}
	values, vectors := set.eigen(func(k, i, j int) float64 { return proof.z[set.row+k] * set.d[i] * set.d[j] })
	for k, value := range values {
		if value > activeShare*num.MaxAbs(values) {
			set.cut(mat.Col(nil, k, vectors), c)
		}
	}
}
