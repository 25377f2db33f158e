package substitute

import (
	"math"
	"testing"

	"github.com/cvxgo/cvxgo/internal/num"
)

// The line a + b·t at t = 2⁴⁰ + {0, 1, 2}·1000, with b = 1/3 and a near −2⁴⁰/3. Either last bit moves it by 6e-5.
func TestRoundingTogetherBeatsRoundingApart(t *testing.T) {
	const offset = 0x1p40 + 12345678901
	slope := num.Extended{High: 1}.Over(num.Extended{High: 3})
	intercept := num.Extended{High: math.Pi}
	intercept.AddTimes(num.Extended{High: -offset}, slope)
	columns := [][]num.Extended{extend([]float64{1, 1, 1}), extend([]float64{offset, offset + 1000, offset + 2000})}
	miss := func(x []float64) (worst float64) {
		for k, time := range columns[1] {
			line := num.Extended{High: x[0]}
			line.AddProduct(x[1], time.High)
			worst = max(worst, math.Abs(line.Rounded()-(math.Pi+1000*float64(k)/3)))
		}
		return worst
	}
	x := []num.Extended{intercept, slope}
	if apart, together := miss(round(x)), miss(roundTogether(x, columns, make([]float64, 3))); apart < 1e-6 || together > 1e-8 {
		t.Errorf("the line moves by %g if rounded apart, and %g together", apart, together)
	}
}
