package merton_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/models"
	"github.com/cvxgo/cvxgo/models/merton"
)

// crashAndBoom has gross returns of cash and stocks.
var crashAndBoom = [][]float64{{1.01, 0.6}, {1.01, 1.4}, {1.01, 0.9}, {1.01, 0.7}, {1.01, 1.2}, {1.01, 1.06}}

func spendingOf(t *testing.T, path *merton.Path) (spending []float64) {
	t.Helper()
	for _, d := range path.Decisions {
		if d.Basis != merton.Optimal {
			t.Errorf("a decision has the basis %v", d.Basis)
		}
		spending = append(spending, d.Consumption)
	}
	return spending
}

// The first year is paid from one small account that holds only stocks, so the crash overdraws it.
func TestAccountsUnderAFlatTaxLiveLikeOne(t *testing.T) {
	const own = cashAndStocks + "age = 65\nT = 6\ngamma = -1\nbeta = 100\n"
	want := spendingOf(t, replay(t, source(own+"w_init = 1000", "long_only"), crashAndBoom...))
	for _, accounts := range []string{
		"taxable_init = 80\ndeferred_init = 0\nfree_init = 920\nx_taxable['cash', 0] + take_free[0] <= 0",
		"taxable_init = 100\ndeferred_init = 1200\nfree_init = 0\nx_taxable['cash', 0] + take_deferred[0] <= 0\nconvert[0] <= 0",
		"taxable_init = 920\ndeferred_init = 0\nfree_init = 80\nx_free['cash', 0] <= 0\ntake_free[0] >= 70",
		"taxable_init = 925\ndeferred_init = 100\nfree_init = 0\nx_deferred['cash', 0] <= 0\ntake_deferred[0] >= 90",
	} {
		got := replay(t, source(own+accounts+"\ny = 0\nbrackets = [[0, 25%]]\ndeferred_rate = 25%", "accounts"), crashAndBoom...)
		near(t, "spending", spendingOf(t, got), want, 1e-3, 0)
	}
}

func TestDearTradingLetsHoldingsDrift(t *testing.T) {
	path := replay(t, source(cashAndStocks+"T = 6\nbeta = 1e8\nx_init = [600, 400]\ntrade_cost = [0, 90%]", "trading"), crashAndBoom...)
	held := 400.0
	for k, d := range path.Decisions {
		near(t, "stocks", d.Holdings[1:], []float64{held}, 1e-5, 0)
		held *= crashAndBoom[k][1]
	}
}

func TestRiskySalaryMovesWithTheMarket(t *testing.T) {
	path := replay(t, source(cashAndStocks+"T = 6\nw_init = 500\nsalary = 100\npension = 20\nretire_age = age + 4\nincome_beta = 0.5", "risky_income"), crashAndBoom...)
	var inflows []float64
	for _, d := range path.Decisions {
		inflows = append(inflows, d.Inflow)
	}
	near(t, "income", inflows, []float64{100, 77, 77 * 1.17, 77 * 1.17 * 0.92, 20, 20}, 1e-6, 0)
}

func TestAnnuitiesAndLoansAreNotUndoneAfterACrash(t *testing.T) {
	// What is outside the holdings is the annuities' value, or less the loan.
	outside := func(own, layer string) (amounts []float64) {
		path := replay(t, source(cashAndStocks+"age = 85\nT = 6\ngamma = -1\n"+own, layer), crashAndBoom...)
		spendingOf(t, path)
		for k, d := range path.Decisions {
			amounts = append(amounts, path.Policy.Wealth[k]-d.Holdings[0]-d.Holdings[1])
		}
		return amounts
	}
	repaid := outside("savings = 1000\nloan = 200\nloan_rate = 9%", "mortgage")
	near(t, "the loan", repaid, make([]float64, 6), 1e-3, 1)

	income := outside("w_init = 1000\nq = full(121, 20%)", "annuity")
	for k := range income {
		income[k] /= (1 - math.Pow(1.21, float64(k-6))) / 0.21
		if income[k] < 100 || k > 0 && income[k] < income[k-1]-1e-3 {
			t.Errorf("the annuities pay %v", income[:k+1])
		}
	}
}

// A user may have copied out the base, or a layer, before the base had hooks for certain flows.
func TestReleasedCopiesGiveTheSamePlans(t *testing.T) {
	t.Parallel()
	objective := func(files ...string) float64 {
		m, err := model.Load(t.Context(), files, model.Options{Builtin: models.FS})
		if err != nil {
			t.Fatal(err)
		}
		instance, err := m.Build(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		result, err := instance.Solve(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		return result.Objective
	}
	for _, c := range []struct{ copied, layers string }{
		{"base", `discount emergency_fund epstein_zin glide_path income insurance limits long_only maximin min_bequest
			min_cash min_consumption mortality spending_limit varying_returns varying_risk`},
		{"income", "spending_limit tax accounts risky_income"},
	} {
		for layer := range strings.FieldsSeq(c.layers) {
			files := []string{"merton/" + layer + ".cvx"}
			copied := slices.Insert(slices.Clone(files), 0, "testdata/released/merton/"+c.copied+".cvx")
			near(t, layer, []float64{objective(copied...)}, []float64{objective(files...)}, 1e-6, 0)
		}
	}
}
