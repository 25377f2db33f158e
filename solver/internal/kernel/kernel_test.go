package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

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

// use makes v the active variant until the test ends.
func use(tb testing.TB, v variant) {
	tb.Helper()
	former := active
	tb.Cleanup(func() { active = former })
	active = v
}

// eachVariant runs a test with every variant that the processor has.
func eachVariant(t *testing.T, test func(*testing.T, *rand.Rand)) {
	t.Helper()
	for _, v := range variants() {
		t.Run(v.name, func(t *testing.T) {
			use(t, v)
			test(t, rand.New(rand.NewPCG(1, 2)))
		})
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
	eachVariant(t, func(t *testing.T, r *rand.Rand) {
		for rows := Lanes; rows <= active.tileRows; rows += Lanes {
			for k := 1; k < 20; k++ {
				for _, add := range []bool{false, true} {
					cols := min(active.tileCols, Lanes<<(k%2))
					c, a, b := matrix(r, rows, cols+1), matrix(r, rows, k), matrix(r, cols, k)
					want := plainProduct(c, a, b, rows, cols, k, add)
					tile(c, a, b, rows, cols, k, add)
					wantEqual(t, fmt.Sprint(rows, k, add), c.Data, want.Data)
				}
			}
		}
	})
}

func TestProductFillsTheLowerTrapezoid(t *testing.T) {
	eachVariant(t, func(t *testing.T, r *rand.Rand) {
		for m := Lanes; m <= 60; m += Lanes {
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
	})
}

func TestMatrixAndVector(t *testing.T) {
	eachVariant(t, func(t *testing.T, r *rand.Rand) {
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
				MulAdd(gotAx[:m], a, wide[:n])
				MulTrans(gotAty[:n], a, tall[:m])
				ScaleColumns(scaled, a, m, wide[:n])
				wantEqual(t, fmt.Sprint("MulAdd ", m, n), gotAx, wantAx)
				wantEqual(t, fmt.Sprint("MulTrans ", m, n), gotAty, wantAty)
				wantEqual(t, fmt.Sprint("ScaleColumns ", m, n), scaled.Data, wantScaled.Data)
			}
		}
	})
}

func TestVectors(t *testing.T) {
	eachVariant(t, func(t *testing.T, r *rand.Rand) {
		for n := range 70 {
			x, y := integers(r, n+margin), integers(r, n+margin)
			dot, combined := 0.0, slices.Clone(y)
			for i := range n {
				dot, combined[i] = dot+x[i]*y[i], 2*x[i]-3*y[i]
			}
			wantEqual(t, fmt.Sprint("Dot ", n), []float64{Dot(x[:n], y[:n])}, []float64{dot})
			Combine(y[:n], 2, x, -3, y)
			wantEqual(t, fmt.Sprint("Combine ", n), y, combined)
			product, rest, inverse := slices.Clone(y), slices.Clone(y), slices.Clone(x)
			for i := range n {
				product[i], rest[i], inverse[i] = x[i]*y[i], y[i]-x[i]*x[i], 1/x[i]
			}
			Times(y[:n], x, y)
			SubtractTimes(combined[:n], x, x)
			Invert(x[:n])
			wantEqual(t, fmt.Sprint("Times, SubtractTimes and Invert ", n), slices.Concat(y, combined, x), slices.Concat(product, rest, inverse))
		}
	})
}

func TestMaxAbsFindsEveryPlaceAndIgnoresNaN(t *testing.T) {
	eachVariant(t, func(t *testing.T, r *rand.Rand) {
		for n := 2; n < 40; n++ {
			for at := range n {
				x := integers(r, n+1)
				x[at], x[(at+1+r.IntN(n-1))%n], x[n] = -10, math.NaN(), 11
				wantEqual(t, fmt.Sprint(n, at), []float64{MaxAbs(x[:n]), MaxAbs(nil)}, []float64{10, 0})
			}
		}
	})
}

func TestLeastRatioAndAbsDotFindEveryPlace(t *testing.T) {
	eachVariant(t, func(t *testing.T, r *rand.Rand) {
		for n := 2; n < 40; n++ {
			for at := range n {
				x, y, sum := integers(r, n+1), slices.Repeat([]float64{1}, n+1), 0.0
				x[at], y[at], x[n] = -30, 2, -99
				for i := range n {
					sum += math.Abs(x[i] * y[i])
				}
				got := AbsDot(x[:n], y)
				x[(at+1+r.IntN(n-1))%n] = math.NaN()
				wantEqual(t, fmt.Sprint(n, at), []float64{got, LeastRatio(x[:n], y), LeastRatio(y, y)}, []float64{sum, -15, 0})
			}
		}
	})
}

func BenchmarkDense(b *testing.B) {
	const m, n = 48, 64
	r := rand.New(rand.NewPCG(1, 2))
	a, c, x, y, z := matrix(r, m, n), matrix(r, m, n), integers(r, m*n), integers(r, m*n), integers(r, m*n)
	for _, v := range variants() {
		use(b, v)
		for _, kernel := range []struct {
			name  string
			flops int
			run   func()
		}{
			{"tile", 2 * v.tileRows * v.tileCols * n, func() { tile(c, a, a, v.tileRows, v.tileCols, n, false) }},
			{"MulAdd", 2 * m * n, func() { MulAdd(z[:m], a, x[:n]) }},
			{"MulTrans", 2 * m * n, func() { MulTrans(z[:n], a, x[:m]) }},
			{"ScaleColumns", m * n, func() { ScaleColumns(c, a, m, x[:n]) }},
			{"Dot", 2 * m * n, func() { Dot(x, y) }},
			{"Combine", 3 * m * n, func() { Combine(z, 2, x, 3, y) }},
			{"MaxAbs", m * n, func() { MaxAbs(x) }},
		} {
			b.Run(kernel.name+"/"+v.name, func(b *testing.B) {
				for b.Loop() {
					kernel.run()
				}
				b.ReportMetric(float64(kernel.flops)*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
			})
		}
	}
}
