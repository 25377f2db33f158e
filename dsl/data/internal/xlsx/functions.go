package xlsx

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

var functionsOfOne = map[string]func(float64) float64{
	"ABS": math.Abs, "SQRT": math.Sqrt, "EXP": math.Exp, "LN": math.Log, "LOG": math.Log10, "LOG10": math.Log10, "INT": math.Floor,
}

var functionsOfTwo = map[string]func(x, y float64) float64{
	"POWER": power,
	"ROUND": func(x, places float64) float64 {
		scale := math.Pow(10, math.Trunc(places))
		return math.Round(shown(x*scale)) / scale
	},
}

func standardDeviation(x []float64) float64 { return stat.StdDev(x, nil) }

// functionsOfMany take at least one number.
var functionsOfMany = map[string]func([]float64) float64{
	"SUM": floats.Sum, "PRODUCT": floats.Prod, "MIN": slices.Min[[]float64], "MAX": slices.Max[[]float64],
	"STDEV": standardDeviation, "STDEV.S": standardDeviation,
	"COUNT":   func(x []float64) float64 { return float64(len(x)) },
	"AVERAGE": func(x []float64) float64 { return stat.Mean(x, nil) },
}

func (p *parser) call(name string, args []operand) operand {
	result := math.NaN()
	arg := func(i int) float64 { return p.scalar(args[i]).float() }
	switch {
	case name == "IF" && len(args) == 3 && arg(0) == 0:
		return args[2]
	case name == "IF" && len(args) == 3 && !math.IsNaN(arg(0)):
		return args[1]
	case name == "SUMPRODUCT":
		result = p.sumProduct(args)
	case functionsOfOne[name] != nil && len(args) == 1:
		result = functionsOfOne[name](arg(0))
	case functionsOfTwo[name] != nil && len(args) == 2:
		result = functionsOfTwo[name](arg(0), arg(1))
	case functionsOfMany[name] != nil:
		var all []float64
		for _, x := range args {
			p.eachNumber(x, func(_ Address, v float64) { all = append(all, v) })
		}
		if len(all) > 0 && !floats.HasNaN(all) {
			result = functionsOfMany[name](all)
		}
	}
	return operand{Value: number(result)}
}

// eachNumber passes over the text and the empty cells of an area, and gives each other
// cell with its place from the corner.
func (p *parser) eachNumber(x operand, visit func(Address, float64)) {
	if x.sheet == nil {
		visit(Address{}, x.float())
		return
	}
	err := p.book.eachIn(x.sheet.stored, x.area, func(c *storedCell) error {
		err := p.book.compute(x.sheet, c)
		if c.Kind != Text {
			visit(Address{c.Row - x.area.First.Row, c.Column - x.area.First.Column}, c.float())
		}
		return err
	})
	if err != nil {
		p.fail(err)
	}
}

func (p *parser) sumProduct(args []operand) (sum float64) {
	size := func(a Area) Address { return Address{a.Last.Row - a.First.Row, a.Last.Column - a.First.Column} }
	var products map[Address]float64
	for i, x := range args {
		if size(x.area) != size(args[0].area) || x.logical {
			return math.NaN()
		}
		next := map[Address]float64{}
		p.eachNumber(x, func(at Address, v float64) {
			if i > 0 {
				v *= products[at]
			}
			if next[at] = v; i == len(args)-1 || math.IsNaN(v) {
				sum += v
			}
		})
		products = next
	}
	return sum
}
