package dsl_test

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/solver"
)

// A long campaign is: go test ./dsl -run DisguisedModels -v -models 20000
var (
	modelCount   = flag.Int("models", 400, "the number of disguised models")
	firstSeed    = flag.Uint64("seed", 1, "the seed of the first disguised model")
	onlyFamily   = flag.String("family", "", "solve only the models of this family")
	onlyDisguise = flag.String("disguise", "", "solve only the models with this disguise; a final ! means with no other")
	padding      = flag.Int("padding", 0, "add so many variables between 0 and 1; 250 rule out the tableau")
	showLog      = flag.Bool("log", false, "print each disguised model and the solver's log")
	showUnsure   = flag.Bool("unsure", false, "list the disguised models that end with no claim")
)

const (
	// A claim may be off by this share of the natural size, beyond what rounding costs.
	claimTolerance = 1e-6
	// Rounding a point, and summing a row at it, may cost this share of the row's terms.
	roundingShare = 0x1p-51
	// A disguise is weakened until rounding moves no row by more than this, in the planted units.
	mostRounding = 0x1p-6
	// At most this share of the models may end with no claim.
	mostUnsure = 0.02
)

// Each model has a planted optimum, proof of infeasibility or ray, in small integers and powers of two.
// Every disguise is exact in float64, so the planted truth is true of the data that the solver gets.
func TestDisguisedModels(t *testing.T) {
	byFamily, byDisguise, byTruth := scores{}, scores{}, scores{}
	for seed, solved := *firstSeed, 0; solved < *modelCount; seed++ {
		if solved == 0 && seed > *firstSeed+10000 {
			t.Fatal("no model has that family and disguise")
		}
		m := newPlanted(seed)
		if !m.isSelected() {
			continue
		}
		solved++
		var settings solver.Settings
		if *showLog {
			settings.Log = os.Stdout
			fmt.Print(m.listing())
		}
		x := dsl.NewVariable("x", len(m.point))
		s, err := m.problem(x).Solve(t.Context(), dsl.WithSettings(settings), dsl.WithConflictBudget(0))
		if err != nil {
			t.Fatalf("%v: %v", m, err)
		}
		verdict := right
		if s.Status > solver.Unbounded {
			if verdict = unsure; *showUnsure {
				t.Logf("%v: %v after %d iterations %s", m, s.Status, s.Stats.Iterations, s.Note)
			}
		} else if fault := m.fault(s.Status, s.Objective, s.Value(x)); fault != "" {
			verdict = wrong
			t.Errorf("%v: %s", m, fault)
		}
		byFamily.add(verdict, m.family.name)
		byDisguise.add(verdict, m.disguiseNames()...)
		byTruth.add(verdict, m.truth.String(), "all")
	}
	t.Logf("\n%s\n%s\n%s", byFamily.table("family"), byDisguise.table("disguise"), byTruth.table("truth"))
	if n := byTruth["all"][unsure]; *onlyFamily+*onlyDisguise == "" && float64(n) > math.Ceil(mostUnsure*float64(*modelCount)) {
		t.Errorf("%d of %d models end with no claim", n, *modelCount)
	}
}

// Each of these gets a false claim without the rule that it names.
func TestRareDisguises(t *testing.T) {
	for rule, seeds := range map[string][]uint64{
		"a claim agrees with the orthogonal form's optimum":         {6351, 7658, 9503},
		"only the data's terms allow for rounding":                  {2817, 12939, 18449},
		"no growth is sought on the rounded root of a quadratic":    {9356, 15765},
		"the squares kept replace no better answer":                 {129034, 217770},
		"a column that is dependent to its last bits is no ray":     {203215},
		"the last bits are kept once a pivot rests on them":         {1480, 13006, 17888},
		"a small program's proof is checked in its tableau":         {120414, 133044},
		"rounding keeps to what tells two equalities apart":         {9518, 20999},
		"a conflict in the last bits is no optimum":                 {10001, 20685, 26221},
		"a ray in the last bits is no optimum":                      {117911},
		"a slope that Newton steps leave is checked in the tableau": {123868, 720237, 727154, 738748},
		"a value far below the program's is a mismatch":             {13210},
	} {
		for _, seed := range seeds {
			m := newPlanted(seed)
			x := dsl.NewVariable("x", len(m.point))
			s, err := m.problem(x).Solve(t.Context(), dsl.WithConflictBudget(0))
			if err != nil {
				t.Fatalf("%v: %v", m, err)
			}
			if s.Status > solver.Unbounded {
				continue
			}
			if fault := m.fault(s.Status, s.Objective, s.Value(x)); fault != "" {
				t.Errorf("%s: %v: %s", rule, m, fault)
			}
		}
	}
}

// The judge accepts the planted answer under every disguise, and rejects a wrong status, value or point.
func TestJudgeOfDisguisedModels(t *testing.T) {
	for seed := range uint64(300) {
		m := newPlanted(seed)
		value := m.sense * m.unit * m.optimum
		if fault := m.fault(m.truth, value, m.point); fault != "" {
			t.Errorf("%v: the planted answer is rejected: %s", m, fault)
		}
		if m.truth != solver.Optimal {
			if m.fault(solver.Optimal, value, m.point) == "" {
				t.Errorf("%v: a wrong status passes", m)
			}
			continue
		}
		size, rounding := m.objectiveSize()
		if m.fault(m.truth, value+m.unit*(1e-5*size+2*rounding), m.point) == "" {
			t.Errorf("%v: a wrong value passes", m)
		}
		if m.fault(m.truth, value, slices.Repeat([]float64{1e40}, len(m.point))) == "" && len(m.disguises) == 0 && m.family.name == "least-squares" {
			t.Errorf("%v: a wrong point passes", m)
		}
	}
}

const (
	right = iota
	unsure
	wrong
)

// scores count the verdicts by name.
type scores map[string][3]int

func (s scores) add(verdict int, names ...string) {
	for _, name := range names {
		counts := s[name]
		counts[verdict]++
		s[name] = counts
	}
}

func (s scores) table(title string) string {
	lines := fmt.Sprintf("%-18s %7s %7s %7s\n", title, "right", "unsure", "false")
	for _, name := range slices.Sorted(maps.Keys(s)) {
		lines += fmt.Sprintf("%-18s %7d %7d %7d\n", name, s[name][right], s[name][unsure], s[name][wrong])
	}
	return lines
}

// An affineRow is a·x + b, which is unit times its value in the planted units.
type affineRow struct {
	a       []float64
	b, unit float64
}

// at returns the row's value in the planted units, rounded once.
func (r *affineRow) at(x []float64) float64 {
	sum, _ := exactDot(r.b, r.a, x)
	return sum / r.unit
}

// exactDot returns start + a·x, and whether that is a float64.
func exactDot(start float64, a, x []float64) (float64, bool) {
	sum, product := big.NewFloat(start).SetPrec(512), new(big.Float).SetPrec(106)
	for j := range a {
		sum.Add(sum, product.Mul(big.NewFloat(a[j]), big.NewFloat(x[j])))
	}
	value, accuracy := sum.Float64()
	return value, accuracy == big.Exact
}

// A convexTerm is a function of some rows, in the modeling layer and in plain arithmetic.
type convexTerm struct {
	name  string
	rows  []*affineRow
	expr  func(v dsl.Expr) dsl.Expr
	value func(v []float64) float64
}

// planted is the model: minimize the sum of the terms, subject to below ≤ 0, equal = 0 and ‖ball‖ ≤ radius.
type planted struct {
	*rand.Rand
	seed      uint64
	family    modelFamily
	truth     solver.Status
	disguises []string

	terms              []convexTerm
	below, equal, ball []*affineRow
	radius             float64
	// hidden are the equalities that a disguise has replaced by their combinations.
	hidden []*affineRow
	// The objective as written is sense·unit·(terms + constant).
	sense, unit, constant float64

	// point is optimal, or for another truth meets all but the contradiction. reach bounds its terms.
	point, reach []float64
	// ray is nil unless the model is unbounded, and gradient is that of the Lagrangian so far. Both are undisguised.
	ray, gradient []float64
	// miss is by how much an infeasible model fails.
	optimum, miss float64
	inexact       bool
}

func (m *planted) String() string {
	return fmt.Sprintf("seed %d, %s, %v, %v", m.seed, m.family.name, m.truth, m.disguises)
}

func (m *planted) listing() string {
	text := fmt.Sprintf("%v\npoint %v, optimum %v, objective times %v\n", m, m.point, m.optimum, m.sense*m.unit)
	groups := append(slices.Clone(m.terms), convexTerm{name: "<= 0", rows: m.below}, convexTerm{name: "== 0", rows: m.equal},
		convexTerm{name: fmt.Sprint("norm <= ", m.radius), rows: m.ball})
	for _, group := range groups {
		for _, r := range group.rows {
			text += fmt.Sprintf("%s: %v + %v\n", group.name, r.a, r.b)
		}
	}
	return text
}

func (m *planted) disguiseNames() []string {
	names := []string{"none"}[:1-min(1, len(m.disguises))]
	for _, d := range m.disguises {
		names = append(names, strings.Fields(d)[0])
	}
	return names
}

func (m *planted) isSelected() bool {
	name, alone := strings.CutSuffix(*onlyDisguise, "!")
	return (*onlyFamily == "" || *onlyFamily == m.family.name) &&
		(name == "" || slices.Contains(m.disguiseNames(), name) && (!alone || len(m.disguises) <= 1))
}

func (m *planted) between(lo, hi int) float64 { return float64(lo + m.IntN(hi-lo+1)) }
func (m *planted) sign() float64              { return 2*m.between(0, 1) - 1 }
func (m *planted) coin() bool                 { return m.IntN(2) == 0 }

func (m *planted) rows() []*affineRow {
	all := slices.Concat(m.below, m.equal, m.ball, m.hidden)
	for _, term := range m.terms {
		all = append(all, term.rows...)
	}
	return all
}

// exact returns start + a·x, and notes if that had to be rounded.
func (m *planted) exact(start float64, a, x []float64) float64 {
	sum, isExact := exactDot(start, a, x)
	m.inexact = m.inexact || !isExact
	return sum
}

// through returns the row with these coefficients and this value at the point.
func (m *planted) through(a []float64, value float64) *affineRow {
	return &affineRow{a, value - m.exact(0, a, m.point), 1}
}

// coefficients are small integers, not all zero, whose product with the ray is slope.
func (m *planted) coefficients(slope float64) []float64 {
	for {
		a := make([]float64, len(m.point))
		for j := range a {
			a[j] = m.between(-4, 4)
		}
		if m.ray != nil {
			a[len(a)-1] += slope - m.exact(0, a, m.ray)
		}
		if slices.Max(a) > 0 || slices.Min(a) < 0 {
			return a
		}
	}
}

// combination returns Σ weights·rows.
func (m *planted) combination(rows []*affineRow, weights ...float64) *affineRow {
	sum := &affineRow{a: make([]float64, len(m.point)), unit: 1}
	for i, r := range rows {
		for j := range sum.a {
			sum.a[j] = m.exact(sum.a[j], r.a[j:j+1], weights[i:])
		}
		sum.b = m.exact(sum.b, []float64{r.b}, weights[i:])
	}
	return sum
}

// pull adds a row to the gradient of the Lagrangian.
func (m *planted) pull(r *affineRow, multiplier float64) *affineRow {
	for j, a := range r.a {
		m.gradient[j] += multiplier * a
	}
	return r
}

type modelFamily struct {
	name string
	// plant adds the nonlinear terms. A fit is stationary by itself; the others need a linear term or a budget.
	plant func(m *planted, zero bool)
	isFit bool
}

var modelFamilies = []modelFamily{
	{"lp", func(*planted, bool) {}, false},
	{"qp", plantQuadratic, false},
	{"least-squares", fit(dsl.SumSquares, 2, 2), true},
	{"norm1-fit", fit(dsl.Norm1, 1, 1), true},
	{"norm2-fit", fit(dsl.Norm2, 2, 1), true},
	{"max-fit", fit(dsl.NormInf, inf, 1), true},
	{"norms", plantNorms, false},
	{"exp", separable(dsl.Exp, math.Exp, math.Exp, 1, 0), false},
	{"log", separable(dsl.Log, math.Log, func(v float64) float64 { return 1 / v }, -1, 1, 2, 4), false},
	{"entropy", separable(dsl.Entr, func(v float64) float64 { return -v * math.Log(v) }, func(float64) float64 { return -1 }, -1, 1), false},
	{"power", plantPowers, false},
}

func plainNorm(v []float64, p float64) (norm float64) {
	for _, entry := range v {
		switch p {
		case 1:
			norm += math.Abs(entry)
		case 2:
			norm = math.Hypot(norm, entry)
		default:
			norm = max(norm, math.Abs(entry))
		}
	}
	return norm
}

// fit plants a regression with an intercept, under a power of the p-norm. The rows come in
// pairs with opposite residuals, and the last is chosen so that the subgradients cancel.
func fit(loss func(dsl.Expr, ...dsl.AxisOption) dsl.Expr, p, power float64) func(*planted, bool) {
	return func(m *planted, zero bool) {
		n := len(m.point)
		count, sum := 2*(n+m.IntN(8)), make([]float64, n)
		term := convexTerm{"fit", nil, func(v dsl.Expr) dsl.Expr { return loss(v) }, func(v []float64) float64 { return math.Pow(plainNorm(v, p), power) }}
		size := 0.0
		for i := range count {
			if i%2 == 0 {
				size = m.between(0, 3)
			}
			if i >= count-2 {
				size = 1
				if p != 2 {
					size = 3
				}
			}
			residual := size * float64(2*(i%2)-1)
			slope := residual
			if p != 2 && size > 0 {
				slope = residual / size
			}
			if p == inf && size < 3 {
				slope = 0
			}
			a := m.coefficients(0)
			if m.ray != nil {
				a[n-1] -= (1 - a[0]) * m.ray[0]
			}
			a[0] = 1
			for j := range a {
				if i == count-1 {
					a[j] = -sum[j]
				}
				sum[j] += slope * a[j]
			}
			if zero {
				residual = 0
			}
			term.rows = append(term.rows, m.through(a, residual))
		}
		m.terms = append(m.terms, term)
	}
}

// separable plants sign·Σ wᵢ·f(vᵢ), with each vᵢ at one of the places, where the slope is exact.
func separable(atom func(dsl.Expr) dsl.Expr, f, slope func(float64) float64, sign float64, places ...float64) func(*planted, bool) {
	return func(m *planted, _ bool) {
		n, bare := len(m.point), m.ray == nil && m.coin()
		weights := make([]float64, n+m.IntN(4))
		term := convexTerm{name: "separable", expr: func(v dsl.Expr) dsl.Expr { return dsl.Dot(dsl.Vector(weights), atom(v)) }}
		term.value = func(v []float64) (sum float64) {
			for i, w := range weights {
				sum += w * f(v[i])
			}
			return sum
		}
		for i := range weights {
			weights[i] = sign * m.between(1, 4)
			a, v := m.coefficients(0), places[m.IntN(len(places))]
			if bare && i < n {
				clear(a)
				a[i] = 1
			}
			term.rows = append(term.rows, m.pull(m.through(a, v), weights[i]*slope(v)))
		}
		m.terms = append(m.terms, term)
	}
}

func plantPowers(m *planted, zero bool) {
	p, sign := []float64{3, 1.5, 0.5, -1, -0.5}[m.IntN(5)], 1.0
	if p == 0.5 {
		sign = -1
	}
	separable(func(v dsl.Expr) dsl.Expr { return dsl.Power(v, p) }, func(v float64) float64 { return math.Pow(v, p) },
		func(v float64) float64 { return p * math.Pow(math.Sqrt(v), 2*p-2) }, sign, 1, 4)(m, zero)
}

// plantQuadratic plants vᵀBᵀBv, in which B may have fewer rows than columns.
func plantQuadratic(m *planted, _ bool) {
	k := 2 + m.IntN(len(m.point))
	p, v := make([]float64, k*k), make([]float64, k)
	var root [][]float64
	for range 1 + m.IntN(k+1) {
		for i := range v {
			v[i] = m.between(-2, 2)
		}
		for i := range p {
			p[i] += v[i/k] * v[i%k]
		}
		root = append(root, slices.Clone(v))
	}
	term := convexTerm{name: fmt.Sprint("quad_form ", p), expr: func(v dsl.Expr) dsl.Expr { return dsl.QuadForm(v, dsl.Array(p, k, k)) }}
	term.value = func(v []float64) (sum float64) {
		for _, row := range root {
			entry, _ := exactDot(0, row, v)
			sum += entry * entry
		}
		return sum
	}
	for i := range v {
		v[i] = m.between(-2, 2)
	}
	for i := range v {
		term.rows = append(term.rows, m.pull(m.through(m.coefficients(0), v[i]), 2*m.exact(0, p[i*k:(i+1)*k], v)))
	}
	m.terms = append(m.terms, term)
}

// pythagorean returns rows whose norm at the point is a whole number, with the gradient of that number times their norm.
func (m *planted) pythagorean() (rows []*affineRow, norm float64) {
	sides := [][]float64{{3, 4}, {1, 2, 2}, {2, 3, 6}, {1, 1, 1, 1}}[m.IntN(4)]
	for _, side := range sides {
		side *= m.sign()
		rows = append(rows, m.pull(m.through(m.coefficients(0), side), side))
	}
	return rows, math.Round(plainNorm(sides, 2))
}

func plantNorms(m *planted, _ bool) {
	for range 1 + m.IntN(3) {
		rows, weight := m.pythagorean()
		m.terms = append(m.terms, convexTerm{
			fmt.Sprint(weight, " norm"), rows,
			func(v dsl.Expr) dsl.Expr { return dsl.Norm2(v).Scale(weight) }, func(v []float64) float64 { return weight * plainNorm(v, 2) },
		})
	}
	if m.coin() {
		m.ball, m.radius = m.pythagorean()
	}
}

// plantConstraints adds rows that hold at the point and along the ray. Those of a fit have no multipliers.
func (m *planted) plantConstraints(equalities int) {
	n, weight, count := len(m.point), 1.0, m.IntN(4)
	if m.family.isFit {
		weight, count = 0, count*m.IntN(2)
	}
	if m.family.name == "lp" {
		count += n
	}
	for range equalities {
		m.equal = append(m.equal, m.pull(m.through(m.coefficients(0), 0), weight*m.between(-3, 3)))
	}
	for i := range count {
		a := m.coefficients(-m.between(0, 2))
		if !m.family.isFit && i < n-equalities && m.IntN(4) > 0 {
			m.below = append(m.below, m.pull(m.through(a, 0), m.between(1, 3)))
		} else {
			m.below = append(m.below, m.through(a, -m.between(1, 9)))
		}
	}
}

// plantSlope makes the point stationary, by a linear term or a budget, or else lets the objective fall along the ray.
func (m *planted) plantSlope() {
	linear := func(r *affineRow) {
		m.terms = append(m.terms, convexTerm{"linear", []*affineRow{r}, func(v dsl.Expr) dsl.Expr { return dsl.Sum(v) }, func(v []float64) float64 { return v[0] }})
	}
	balance := m.combination([]*affineRow{{a: m.gradient}}, -1)
	switch {
	case m.ray != nil && m.family.name == "log" && m.coin(): // The objective falls as −log, along no ray of the cone program.
		m.terms[0].rows[0] = m.through(m.coefficients(1), 1)
	case m.ray != nil:
		linear(&affineRow{m.coefficients(-m.between(1, 3)), 0, 1})
	case m.family.isFit:
	case len(m.terms) > 0 && m.coin():
		m.below = append(m.below, m.through(balance.a, 0))
	default:
		linear(balance)
	}
}

// plantContradiction adds a row that misses a combination of others, or a half-space that misses the ball.
func (m *planted) plantContradiction() {
	fresh := func() *affineRow { return m.through(m.coefficients(0), 0) }
	rows := []*affineRow{fresh(), fresh(), fresh()}[:1+m.IntN(min(3, len(m.point)-1))]
	last := m.combination(rows, -m.between(1, 2), -m.between(1, 2), -1)
	last.b += m.miss
	switch kind := m.IntN(3); {
	case kind == 0:
		m.equal = append(append(m.equal, rows...), last)
	case kind == 1 && m.ball == nil:
		m.ball, m.radius = []*affineRow{m.through(m.coefficients(0), 3), m.through(m.coefficients(0), 4)}, 5
		last = m.combination(m.ball, -0.75, -1)
		last.b += 6.25 + m.miss
		m.below = append(m.below, last)
	default:
		m.below = append(append(m.below, rows...), last)
	}
}

// A modelDisguise changes how a model is written, by a factor of 2^bits, where bits is at most mostBits.
type modelDisguise struct {
	name     string
	mostBits int
	apply    func(m *planted, bits int)
}

// modelDisguises apply in this order. Those with no function steer the planting.
var modelDisguises = []modelDisguise{
	{"zero-optimum", 0, nil},
	{"near-miss", 14, nil},
	{"redundant-rows", 30, (*planted).addRedundantRows},
	{"dependent-rows", 36, (*planted).mixEqualities},
	{"dependent-columns", 36, (*planted).mixColumns},
	{"data-offset", 40, (*planted).offsetColumns},
	{"variable-offset", 40, (*planted).offsetVariables},
	{"units", 30, (*planted).changeUnits},
}

// addRedundantRows adds a copy, a sum and a far bound.
func (m *planted) addRedundantRows(bits int) {
	for _, rows := range []*[]*affineRow{&m.below, &m.equal} {
		if n := len(*rows); n > 0 {
			pair := []*affineRow{(*rows)[m.IntN(n)], (*rows)[m.IntN(n)]}
			*rows = append(*rows, m.combination(pair, 1, 0), m.combination(pair, 1, 2))
		}
	}
	m.below = append(m.below, m.through(m.coefficients(0), -math.Ldexp(1, bits)))
}

// mixEqualities replaces the second equality by the first plus a trace of the second.
func (m *planted) mixEqualities(bits int) {
	m.hidden = append(m.hidden, m.equal[1])
	m.equal[1] = m.combination(m.equal[:2], 1, math.Ldexp(1, -bits))
}

// scaleColumn and addColumn change the variables so that each row keeps its value.
func (m *planted) scaleColumn(j int, factor float64) {
	for _, r := range m.rows() {
		r.a[j] *= factor
	}
	m.point[j] /= factor
	m.reach[j] /= factor
}

func (m *planted) addColumn(to, from int, factor float64) {
	for _, r := range m.rows() {
		r.a[to] = m.exact(r.a[to], r.a[from:from+1], []float64{factor})
	}
	m.point[from] -= factor * m.point[to]
	m.reach[from] += math.Abs(factor) * m.reach[to]
}

// mixColumns replaces a column by another plus a trace of itself.
func (m *planted) mixColumns(bits int) {
	order := m.Perm(len(m.point))
	m.scaleColumn(order[0], math.Ldexp(1, -bits))
	m.addColumn(order[0], order[1], 1)
}

// large returns a whole number with that many bits.
func (m *planted) large(bits int) float64 { return math.Round(math.Ldexp(0.5+m.Float64()/2, bits)) }

// offsetColumns adds large multiples of the first column, a fit's intercept, to others, as raw timestamps do.
func (m *planted) offsetColumns(bits int) {
	for j := 1; j < len(m.point); j++ {
		if j == 1 || m.IntN(4) == 0 {
			m.addColumn(j, 0, m.large(bits))
		}
	}
}

// offsetVariables moves the origin far from the point.
func (m *planted) offsetVariables(bits int) {
	shift := make([]float64, len(m.point))
	for k, j := range m.Perm(len(shift)) {
		if k == 0 || m.coin() {
			shift[j] = m.sign() * m.large(bits)
		}
		m.point[j] -= shift[j]
		m.reach[j] += math.Abs(shift[j])
	}
	for _, r := range m.rows() {
		r.b = m.exact(r.b, r.a, shift)
	}
}

func (m *planted) changeUnits(bits int) {
	unit := func() float64 { return math.Ldexp(1, int(m.between(-bits, bits))) }
	for j := range m.point {
		m.scaleColumn(j, unit())
	}
	for _, r := range slices.Concat(m.below, m.equal) {
		factor := unit()
		*r = *m.combination([]*affineRow{r}, factor)
		r.unit = factor
	}
	m.unit = unit()
}

// newPlanted returns the model of a seed, with its disguises as strong as float64 can hold.
func newPlanted(seed uint64) *planted {
	for strength := 1.0; ; strength *= 0.85 {
		m := plant(seed, strength)
		rounding := 0.0
		for _, r := range m.rows() {
			rounding = max(rounding, m.rounding(r))
		}
		if !m.inexact && rounding <= mostRounding*min(1, m.miss) {
			return m
		}
	}
}

func plant(seed uint64, strength float64) *planted {
	m := &planted{Rand: rand.New(rand.NewPCG(seed, 13)), seed: seed, unit: 1, miss: 1, truth: solver.Optimal}
	m.family, m.sense = modelFamilies[m.IntN(len(modelFamilies))], m.sign()
	if kind := m.IntN(6); kind < 2 {
		m.truth = []solver.Status{solver.Infeasible, solver.Unbounded}[kind]
	}
	bits := map[string]int{}
	for _, k := range m.Perm(len(modelDisguises))[:[]int{0, 1, 1, 1, 1, 1, 2, 2, 2, 3, 3, 4}[m.IntN(12)]] {
		if d := modelDisguises[k]; d.mostBits > 0 || m.truth == solver.Optimal {
			bits[d.name] = max(1, int(strength*m.between(d.mostBits/4, d.mostBits)))
		}
	}
	n, equalities := 2+m.IntN(5), m.IntN(2)*m.IntN(2)
	if bits["dependent-rows"] > 0 {
		n, equalities = max(n, 3), 2
	}
	m.gradient = make([]float64, n)
	for range n {
		m.point, m.reach = append(m.point, m.sign()*m.between(1, 5)), append(m.reach, 5)
		if m.truth == solver.Unbounded {
			m.ray = append(m.ray, m.between(-2, 2))
		}
	}
	if m.ray != nil {
		m.ray[n-1] = 1
	}
	zero := bits["zero-optimum"] > 0
	m.family.plant(m, zero)
	m.plantConstraints(equalities)
	m.plantSlope()
	if m.miss = math.Ldexp(1, -bits["near-miss"]); m.truth == solver.Infeasible {
		m.plantContradiction()
	} else if m.miss < 1 { // The point lies in a thin slab.
		side := m.through(m.coefficients(0), -m.miss)
		other := m.combination([]*affineRow{side}, -1)
		other.b -= 2 * m.miss
		m.below = append(m.below, side, other)
	}
	if m.optimum = m.cost(m.point); zero {
		m.constant, m.optimum = -m.optimum, 0
	}
	for _, d := range modelDisguises {
		if b := bits[d.name]; b > 0 {
			m.disguises = append(m.disguises, strings.TrimSuffix(fmt.Sprintf("%s 2^%d", d.name, b), " 2^1"))
			if d.apply != nil {
				d.apply(m, b)
			}
		}
	}
	return m
}

func (m *planted) problem(x dsl.Expr) *dsl.Problem {
	affine := func(rows []*affineRow) (product, constant dsl.Expr) {
		var a, b []float64
		for _, r := range rows {
			a, b = append(a, r.a...), append(b, -r.b)
		}
		return dsl.Array(a, len(rows), len(m.point)).MatMul(x), dsl.Vector(b)
	}
	objective := dsl.Scalar(m.constant)
	for _, term := range m.terms {
		objective = objective.Add(term.expr(dsl.Expr.Sub(affine(term.rows))))
	}
	p := dsl.Minimize(objective.Scale(m.unit))
	if m.sense < 0 {
		p = dsl.Maximize(objective.Scale(-m.unit))
	}
	if m.below != nil {
		p = p.SubjectTo(dsl.Expr.Le(affine(m.below)).Named("below"))
	}
	if m.equal != nil {
		p = p.SubjectTo(dsl.Expr.Eq(affine(m.equal)).Named("equal"))
	}
	if *padding > 0 {
		spare := dsl.NewVariable("spare", *padding)
		p = p.SubjectTo(spare.Ge(dsl.Scalar(0)), spare.Le(dsl.Scalar(1)))
	}
	if m.ball != nil {
		p = p.SubjectTo(dsl.Norm2(dsl.Expr.Sub(affine(m.ball))).Le(dsl.Scalar(m.radius)).Named("ball"))
	}
	return p
}

func rowValues(rows []*affineRow, x []float64) (values []float64) {
	for _, r := range rows {
		values = append(values, r.at(x))
	}
	return values
}

// cost is the objective at x as it is minimized, in the planted units.
func (m *planted) cost(x []float64) float64 {
	sum := m.constant
	for _, term := range m.terms {
		sum += term.value(rowValues(term.rows, x))
	}
	return sum
}

// rounding is how far rounding the planted point may move the rows together, in the planted units.
func (m *planted) rounding(rows ...*affineRow) (sum float64) {
	for _, r := range rows {
		for j, a := range r.a {
			sum += roundingShare * math.Abs(a) * m.reach[j] / r.unit
		}
	}
	return sum
}

// objectiveSize returns the natural size of the objective, and what rounding the planted point may do to it.
func (m *planted) objectiveSize() (size, rounding float64) {
	for _, term := range m.terms {
		v := rowValues(term.rows, m.point)
		value := term.value(v)
		size += math.Abs(value)
		for i, r := range term.rows {
			moved := slices.Clone(v)
			moved[i] = v[i] + m.rounding(r)
			up := math.Abs(term.value(moved) - value)
			moved[i] = v[i] - m.rounding(r)
			rounding += max(up, math.Abs(term.value(moved)-value))
		}
	}
	return max(1, size), rounding
}

// fault says how a claim contradicts the planted truth, or is "".
func (m *planted) fault(status solver.Status, objective float64, x []float64) string {
	switch {
	case status != m.truth:
		return fmt.Sprint("called ", status)
	case status != solver.Optimal:
		return ""
	case !(plainNorm(x, 1) < inf):
		return fmt.Sprint("called optimal at ", x)
	}
	size, rounding := m.objectiveSize()
	allowed := claimTolerance*size + rounding
	if reported := m.sense * objective / m.unit; !(math.Abs(reported-m.optimum) <= allowed) {
		return fmt.Sprintf("called optimal at %.10g, but the optimum is %.10g ± %.2g", reported, m.optimum, allowed)
	}
	if cost := m.cost(x); !(math.Abs(cost-m.optimum) <= allowed) {
		return fmt.Sprintf("the point costs %.10g, but the optimum is %.10g ± %.2g", cost, m.optimum, allowed)
	}
	// The terms of a planted row are of the order of 10.
	const plainly = 10 * claimTolerance
	for i, r := range slices.Concat(m.below, m.equal, m.hidden) {
		if by := r.at(x); by > plainly+m.rounding(r) || i >= len(m.below) && -by > plainly+m.rounding(r) {
			return fmt.Sprintf("called optimal, but row %d fails by %.3g", i, math.Abs(by))
		}
	}
	if by := plainNorm(rowValues(m.ball, x), 2) - m.radius; by > plainly+m.rounding(m.ball...) {
		return fmt.Sprintf("called optimal, but the point is %.3g outside the ball", by)
	}
	return ""
}
