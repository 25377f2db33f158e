package examples_test

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/models"
	"github.com/cvxgo/cvxgo/solver"
)

// solved is an example at its optimum.
type solved struct {
	*testing.T
	*model.Result
}

func solve(t *testing.T, file string, inputs ...model.Input) solved {
	t.Helper()
	m, err := model.Load(t.Context(), []string{file}, model.Options{Builtin: models.FS})
	if err != nil {
		t.Fatal(err)
	}
	instance, err := m.Build(t.Context(), inputs...)
	if err != nil {
		t.Fatal(err)
	}
	result, err := instance.Solve(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if result.Status != solver.Optimal {
		t.Fatalf("the status is %v", result.Status)
	}
	return solved{t, result}
}

// get returns the entries of a param, a variable, an output or a dual.
func (s solved) get(name string) []float64 {
	s.Helper()
	value, err := s.Eval(name)
	if err != nil {
		s.Fatal(err)
	}
	return value.Numbers
}

func (s solved) rows(name string, cols int) [][]float64 {
	return slices.Collect(slices.Chunk(s.get(name), cols))
}

func (s solved) near(what string, got []float64, want ...float64) {
	s.Helper()
	if len(got) != len(want) || !floats.EqualApprox(got, want, 1e-5) {
		s.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func (s solved) is(name string, want ...float64) {
	s.Helper()
	s.near(name, s.get(name), want...)
}

// subgradient checks that g lies in weight·∂|x|.
func (s solved) subgradient(g, x, weight float64) {
	s.Helper()
	if math.Abs(g) > weight+1e-5 || math.Abs(x) > 1e-5 && math.Abs(g-math.Copysign(weight, x)) > 1e-5 {
		s.Errorf("%g is not in %g·∂|%g|", g, weight, x)
	}
}

var truths = map[string]func(solved){
	"portfolio.cvx": portfolio, "lasso.cvx": lasso, "logistic.cvx": logistic, "control.cvx": control,
	"denoise.cvx": denoise, "dice.cvx": dice, "max_flow.cvx": maxFlow, "diet.cvx": diet, "consumer.cvx": consumer,
	"membrane.cvx": membrane, "few_holdings.cvx": fewHoldings, "facility_location.cvx": facilityLocation, "best_subset.cvx": bestSubset,
	"nearest_correlation.cvx": nearestCorrelation, "robust_stability.cvx": robustStability,
	"experiment_design.cvx": experimentDesign, "max_cut.cvx": maxCut,
	// The closest points of the two hulls are (2, 2) and (0.5, 0.5).
	"svm.cvx": func(s solved) { s.is("width", 1.5*math.Sqrt2); s.is("normal", 2.0/3, 2.0/3) },
	// A right triangle's inradius is (a + b − c)/2.
	"inscribed_circle.cvx": func(s solved) { s.is("radius", 1); s.is("centre", 1, 1) },
	// The water stands at 1.
	"water_filling.cvx": func(s solved) { s.is("power", 0.8, 0.6, 0.1, 0); s.is("dual(budget)", 1/math.Ln2) },
	// The base and each pair of walls take a third of the sheet.
	"open_box.cvx": func(s solved) { s.is("sides", 2, 2, 1); s.is("volume", 4) },
}

func TestExamples(t *testing.T) {
	files, _ := filepath.Glob("*.cvx")
	if len(files) != len(truths) {
		t.Fatalf("there are %d examples and %d truths", len(files), len(truths))
	}
	for file, truth := range truths {
		t.Run(file, func(t *testing.T) {
			truth(solve(t, file))
		})
	}
}

// Every asset that is held has the highest marginal return.
func portfolio(s solved) {
	x, sigma := s.get("x"), []float64{0.01, 0.06, 0.17, 0.15, 0.16}
	marginal := []float64{0.02, 0.035, 0.07, 0.055, 0.025}
	for i, row := range s.rows("rho", len(x)) {
		for j, rho := range row {
			marginal[i] -= 2 * 2 * rho * sigma[i] * sigma[j] * x[j]
		}
	}
	best := slices.Max(marginal)
	s.near("sum, and return against the best", []float64{floats.Sum(x), floats.Dot(marginal, x) / best, min(0, slices.Min(x))}, 1, 1, 0)
	s.is("dual(budget)", best)
}

func lasso(s solved) {
	beta, b := s.get("beta"), s.get("b")
	pull := make([]float64, len(beta))
	for i, row := range s.rows("A", len(beta)) {
		floats.AddScaled(pull, b[i]-floats.Dot(row, beta), row)
	}
	for j := range beta {
		s.subgradient(pull[j], beta[j], 2)
	}
}

// The errors of the fit are orthogonal to the features.
func logistic(s solved) {
	hours, errs := s.get("hours"), s.get("passed")
	slope, intercept := s.get("slope")[0], s.get("intercept")[0]
	errs = slices.Clone(errs)
	for i, h := range hours {
		errs[i] -= 1 / (1 + math.Exp(-slope*h-intercept))
	}
	s.near("gradient", []float64{floats.Sum(errs), floats.Dot(errs, hours)}, 0, 0)
}

// The force falls linearly, and Σ h²(N − k − ½)·force is the distance.
func control(s solved) {
	const n, h, distance = 20, 0.5, 10
	want := make([]float64, n)
	for k := range want {
		want[k] = 12 * distance * ((n-1)/2.0 - float64(k)) / (h * h * n * (n*n - 1))
	}
	s.is("force", want...)
}

// The running sum of what was removed is a subgradient at each jump.
func denoise(s solved) {
	x, signal := s.get("x"), s.get("signal")
	sum := 0.0
	for i := range len(x) - 1 {
		sum += x[i] - signal[i]
		s.subgradient(sum, x[i+1]-x[i], 1)
	}
	s.near("mean", []float64{floats.Sum(x)}, floats.Sum(signal))
}

// The odds are geometric, with the ratio that gives the average.
func dice(s solved) {
	p, faces := make([]float64, 6), []float64{1, 2, 3, 4, 5, 6}
	for low, high := 1.0, 2.0; high-low > 1e-12; {
		ratio := (low + high) / 2
		for i := range p {
			p[i] = math.Pow(ratio, faces[i])
		}
		if floats.Scale(1/floats.Sum(p), p); floats.Dot(p, faces) < 4.5 {
			low = ratio
		} else {
			high = ratio
		}
	}
	s.is("p", p...)
}

// The most flow is the least of all cuts.
func maxFlow(s solved) {
	capacity, least := s.rows("capacity", 5), math.Inf(1)
	for side := 1; side < 1<<4; side += 2 {
		cut := 0.0
		for i, row := range capacity {
			for j, c := range row {
				cut += c * float64(side>>i&1&^(side>>j))
			}
		}
		least = min(least, cut)
	}
	s.near("flow", []float64{s.Objective}, least)
}

// At each node the floor bears what the four neighbours leave of the load, and only where it is touched.
func membrane(s solved) {
	const k, h = 30, 1.0 / 31
	sag, force := s.rows("sag", k), s.rows("dual(floor)", k)
	at := func(i, j int) float64 {
		if min(i, j) < 0 || max(i, j) >= k {
			return 0
		}
		return sag[i][j]
	}
	for i, row := range sag {
		for j, u := range row {
			pull := 4*u - at(i-1, j) - at(i+1, j) - at(i, j-1) - at(i, j+1)
			s.near("balance and contact", []float64{pull + force[i][j], min(force[i][j], 0.5-u)}, 10*h*h, 0)
		}
	}
	s.near("the centre", []float64{sag[k/2][k/2]}, 0.5)
}

// The diet is enough, no food is worth more than it costs, and the two bills agree.
func diet(s solved) {
	servings, prices, cost, need := s.get("servings"), s.get("dual(enough)"), s.get("cost"), s.get("need")
	eaten := make([]float64, len(need))
	for i, content := range s.rows("content", len(need)) {
		floats.AddScaled(eaten, servings[i]/1000, content)
		s.near("excess worth", []float64{max(0, floats.Dot(content, prices)-cost[i])}, 0)
	}
	floats.AddScaled(eaten, -1.0/1000, need)
	s.near("shortfalls", []float64{min(0, slices.Min(eaten)), min(0, slices.Min(prices)), min(0, slices.Min(servings))}, 0, 0, 0)
	s.near("bill", []float64{floats.Dot(cost, servings)}, floats.Dot(need, prices))
}

// Spending is in proportion to taste^e·price^(1−e), with the elasticity e.
func consumer(s solved) {
	const elasticity = 1 / 1.5
	want, price := []float64{0.3, 0.5, 0.2}, []float64{4, 25, 60}
	for i := range want {
		want[i] = math.Pow(want[i], elasticity) * math.Pow(price[i], 1-elasticity)
	}
	floats.Scale(3000/floats.Sum(want), want)
	s.is("spending", want...)
}
