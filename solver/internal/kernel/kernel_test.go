package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// denseForm is one implementation of the dense kernels.
type denseForm struct {
	name             string
	tile             func(c, a, b View, rows, k int, add bool)
	mulAdd, mulTrans func(y []float64, a View, x []float64)
	scaleColumns     func(dst, src View, m int, factors []float64)
	dot              func(x, y []float64) float64
	combine          func(dst []float64, a float64, x []float64, b float64, y []float64)
	maxAbs           func(x []float64) float64
}

var denseForms = []denseForm{
	{"dispatched", tile, MulAdd, MulTrans, ScaleColumns, Dot, Combine, MaxAbs},
	{"portable", tilePortable, mulAddPortable, mulTransPortable, scaleColumnsPortable, dotPortable, combinePortable, maxAbsPortable},
}

// margin is the room after a vector or column, which no kernel may change.
const margin = 5

// integers returns small whole numbers, whose sums are exact in any order.
func integers(r *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = float64(r.IntN(19) - 9)
	}
	return v
}

func matrix(r *rand.Rand, rows, cols int) View {
	return View{integers(r, (rows+margin)*cols), rows + margin}
}

func (v View) at(i, j int) *float64 { return &v.Data[i+j*v.Stride] }
func (v View) clone() View          { return View{slices.Clone(v.Data), v.Stride} }

func wantEqual(t *testing.T, what string, got, want []float64) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Fatalf("%s:\n got %v\nwant %v", what, got, want)
	}
}

func eachDenseForm(t *testing.T, test func(*testing.T, denseForm, *rand.Rand)) {
	t.Helper()
	for _, form := range denseForms {
		t.Run(form.name, func(t *testing.T) { test(t, form, rand.New(rand.NewPCG(1, 2))) })
	}
}

func plainProduct(c, a, b View, m, n, k int, add bool) View {
	c = c.clone()
	for j := range n {
		for i := range m {
			if !add {
				*c.at(i, j) = 0
			}
			for l := range k {
				*c.at(i, j) += *a.at(i, l) * *b.at(j, l)
			}
		}
	}
	return c
}

func TestTile(t *testing.T) {
	eachDenseForm(t, func(t *testing.T, f denseForm, r *rand.Rand) {
		for rows := Lanes; rows <= tileRows; rows += Lanes {
			for k := 1; k < 20; k++ {
				for _, add := range []bool{false, true} {
					c, a, b := matrix(r, rows, Lanes+1), matrix(r, rows, k), matrix(r, Lanes, k)
					want := plainProduct(c, a, b, rows, Lanes, k, add)
					f.tile(c, a, b, rows, k, add)
					wantEqual(t, fmt.Sprint(rows, k, add), c.Data, want.Data)
				}
			}
		}
	})
}

func TestProductFillsTheLowerTrapezoid(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for m := Lanes; m <= 40; m += Lanes {
		for n := Lanes; n <= m; n += Lanes {
			k, add := 1+r.IntN(9), r.IntN(2) == 0
			c, a, b := matrix(r, m, n), matrix(r, m, k), matrix(r, n, k)
			want := plainProduct(c, a, b, m, n, k, add)
			Product(c, a, b, m, n, k, add)
			for j := range n {
				wantEqual(t, fmt.Sprint(m, n, j), c.From(j, j).Data[:c.Stride-j], want.From(j, j).Data[:c.Stride-j])
			}
		}
	}
}

func TestMatrixAndVector(t *testing.T) {
	eachDenseForm(t, func(t *testing.T, f denseForm, r *rand.Rand) {
		for m := 0; m <= 24; m += Lanes {
			for n := range 11 {
				a, tall, wide, scaled := matrix(r, m, n), integers(r, m+margin), integers(r, n+margin), matrix(r, m+1, n+1)
				gotAx, wantAx, gotAty, wantAty := slices.Clone(tall), slices.Clone(tall), slices.Clone(wide), slices.Clone(wide)
				wantScaled := scaled.clone()
				clear(wantAty[:n])
				for j := range n {
					for i := range m {
						wantAx[i] += *a.at(i, j) * wide[j]
						wantAty[j] += *a.at(i, j) * tall[i]
						*wantScaled.at(i, j) = *a.at(i, j) * wide[j]
					}
				}
				f.mulAdd(gotAx[:m], a, wide[:n])
				f.mulTrans(gotAty[:n], a, tall[:m])
				f.scaleColumns(scaled, a, m, wide[:n])
				wantEqual(t, fmt.Sprint("MulAdd ", m, n), gotAx, wantAx)
				wantEqual(t, fmt.Sprint("MulTrans ", m, n), gotAty, wantAty)
				wantEqual(t, fmt.Sprint("ScaleColumns ", m, n), scaled.Data, wantScaled.Data)
			}
		}
	})
}

func TestVectors(t *testing.T) {
	eachDenseForm(t, func(t *testing.T, f denseForm, r *rand.Rand) {
		for n := range 70 {
			x, y := integers(r, n+margin), integers(r, n+margin)
			dot, combined := 0.0, slices.Clone(y)
			for i := range n {
				dot, combined[i] = dot+x[i]*y[i], 2*x[i]-3*y[i]
			}
			wantEqual(t, fmt.Sprint("Dot ", n), []float64{f.dot(x[:n], y[:n])}, []float64{dot})
			f.combine(y[:n], 2, x, -3, y)
			wantEqual(t, fmt.Sprint("Combine ", n), y, combined)
		}
	})
}

func TestMaxAbsFindsEveryPlaceAndIgnoresNaN(t *testing.T) {
	eachDenseForm(t, func(t *testing.T, f denseForm, r *rand.Rand) {
		for n := 2; n < 40; n++ {
			for at := range n {
				x := integers(r, n+1)
				x[at], x[(at+1+r.IntN(n-1))%n], x[n] = -10, math.NaN(), 11
				wantEqual(t, fmt.Sprint(n, at), []float64{f.maxAbs(x[:n]), f.maxAbs(nil)}, []float64{10, 0})
			}
		}
	})
}

func BenchmarkDense(b *testing.B) {
	const m, n = 48, 64
	r := rand.New(rand.NewPCG(1, 2))
	a, c, x, y, z := matrix(r, m, n), matrix(r, m, n), integers(r, m*n), integers(r, m*n), integers(r, m*n)
	for _, f := range denseForms {
		for _, kernel := range []struct {
			name  string
			flops int
			run   func()
		}{
			{"tile", 2 * tileRows * Lanes * n, func() { f.tile(c, a, a, tileRows, n, false) }},
			{"MulAdd", 2 * m * n, func() { f.mulAdd(z[:m], a, x[:n]) }},
			{"MulTrans", 2 * m * n, func() { f.mulTrans(z[:n], a, x[:m]) }},
			{"ScaleColumns", m * n, func() { f.scaleColumns(c, a, m, x[:n]) }},
			{"Dot", 2 * m * n, func() { f.dot(x, y) }},
			{"Combine", 3 * m * n, func() { f.combine(z, 2, x, 3, y) }},
			{"MaxAbs", m * n, func() { f.maxAbs(x) }},
		} {
			b.Run(kernel.name+"/"+f.name, func(b *testing.B) {
				for b.Loop() {
					kernel.run()
				}
				b.ReportMetric(float64(kernel.flops)*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
			})
		}
	}
}
