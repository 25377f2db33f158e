package merton_test

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

// A setting is a household with cash and stocks. Its amounts are written as multiples of unit.
type setting struct {
	gamma, age, years, unit float64
	periods                 int
}

const (
	cashReturn, stockReturn, stockVariance = 0.01, 0.06, 0.0324
	cashAndStocks                          = "assets = ['cash', 'stocks']\nmu = [1%, 6%]\nSigma = [[0, 0], [0, 0.0324]]\n"
	onlyCash                               = "assets = ['cash']\nmu = 0\nSigma = 0\n"
)

// inEachSetting varies the risk aversion, the age, the period and the unit of money.
func inEachSetting(t *testing.T, test func(t *testing.T, s setting)) {
	t.Parallel()
	for _, s := range []setting{
		{-3, 65, 30, 1e3, 30}, {-9, 61.5, 20, 1e5, 80}, {-1.5, 60, 24, 1e-3, 12}, {-6, 40, 55, 1, 55},
	} {
		t.Run(fmt.Sprint(s), func(t *testing.T) { test(t, s) })
	}
}

func (s setting) h() float64 { return s.years / float64(s.periods) }

func (s setting) solve(t *testing.T, market, own string, layers ...string) solved {
	t.Helper()
	return solve(t, source(fmt.Sprintf("%sgamma = %v\nage = %v\nT = %v\nK = %v\nlet unit = %v\n%s",
		market, s.gamma, s.age, s.years, s.periods, s.unit, own), layers...))
}

// value discounts a flow that is paid at the end of each period, and is given by the years to its start.
func (s setting) value(rate float64, flow func(time float64) float64) (sum float64) {
	for k := range s.periods {
		sum += s.h() * flow(s.h()*float64(k)) / math.Pow(1+s.h()*rate, float64(k+1))
	}
	return sum
}

// first is a flow of so much a year for the first years.
func (s setting) first(years, amount float64) func(float64) float64 {
	return func(time float64) float64 { return amount * min(max((years-time)/s.h(), 0), 1) }
}

// best is what Merton's investor spends and holds in stocks today, at beta = 10.
func (s setting) best(wealth, cash, stocks float64) (spend, hold float64) {
	e := 1 / (1 - s.gamma)
	share := e * (stocks - cash) / stockVariance
	growth := 1 + s.h()*(cash+share*(stocks-cash)/2)
	years := math.Pow(10, e)
	for range s.periods - 1 {
		years = math.Pow(growth, s.gamma*e) * (s.h() + years)
	}
	return growth * wealth / (s.h() + years), share * wealth
}

func (s setting) expect(got solved, spend, hold float64) {
	got.t.Helper()
	near(got.t, "spending and stocks", got.all("[c[0], x['stocks', 0]] / unit"), []float64{spend, hold}, 1e-4, 0)
}

func TestGoalsCountAtTheirValue(t *testing.T) {
	inEachSetting(t, func(t *testing.T, s setting) {
		got := s.solve(t, cashAndStocks, "w_init = 1000 * unit\nflows = [[0, age + 7.3, -40 * unit, 0], [age + 2.6, inf, 12 * unit, -2.5%]]", "goals")
		pension := func(time float64) float64 { return (12 - s.first(2.6, 12)(time)) * math.Pow(0.975, time) }
		spend, hold := s.best(1000-s.value(cashReturn, s.first(7.3, 40))+s.value(cashReturn, pension), cashReturn, stockReturn)
		s.expect(got, spend, hold)
	})
}

func TestEssentialsAreSetAside(t *testing.T) {
	inEachSetting(t, func(t *testing.T, s setting) {
		got := s.solve(t, cashAndStocks, "w_init = 1000 * unit\nessential = 27 * unit\ny = 9 * unit", "essentials", "income")
		spend, hold := s.best(1000-s.value(cashReturn, s.first(s.years, 27-9)), cashReturn, stockReturn)
		s.expect(got, 27+spend, hold)
	})
}

func TestEssentialsHoldUnderAnyObjective(t *testing.T) {
	got := solve(t, source(onlyCash+"T = 3\nw_init = 100\nessential = [10, 60, 10]", "essentials", "maximin"))
	near(t, "c", got.all("c"), []float64{20, 60, 20}, 1e-6, 0)
	// The utility is of the rest: its three parts are equal.
	got = solve(t, source(onlyCash+"T = 3\nw_init = 110\nbeta = 0\nessential = [10, 60, 10]\noverride def consumption_utility(c) = log(c)\n"+
		"override def bequest_utility(w) = 0\nw[K] >= 0", "essentials"))
	near(t, "c", got.all("c"), []float64{20, 70, 20}, 1e-4, 0)
}

func TestSpendingFollowsNeeds(t *testing.T) {
	got := solve(t, source(onlyCash+"T = 3\nw_init = 90\nbeta = 0\nmerton_needs += [0, 1, 0.5]"))
	near(t, "c", got.all("c"), []float64{20, 40, 30}, 1e-5, 0)
}

func TestIdleHooksNeedNoCash(t *testing.T) {
	got := solve(t, source("assets = ['a', 'b']\nmu = 3%\nSigma = eye(2) / 100\nmerton_certain_inflow += 0", "goals"))
	near(t, "theta", got.all("theta[:, 0]"), []float64{0.5, 0.5}, 1e-6, 0)
}

func TestProportionalFeesLowerTheReturns(t *testing.T) {
	inEachSetting(t, func(t *testing.T, s setting) {
		got := s.solve(t, cashAndStocks, "w_init = 1000 * unit\nfee = [0.1%, 1%]\nwealth_tax = 0.5%\nessential = 12 * unit", "fees", "essentials")
		cash := cashReturn - 0.006
		spend, hold := s.best(1000-s.value(cash, s.first(s.years, 12)), cash, stockReturn-0.015)
		s.expect(got, 12+spend, hold)
	})
}

func TestWealthTaxSparesTheAllowance(t *testing.T) {
	got := solve(t, source(onlyCash+"T = 2\nw_init = 1000\nfee = 0\nwealth_tax = 10%\nwealth_allowance = 600", "fees", "maximin"))
	near(t, "c", got.all("c"), []float64{480, 480}, 1e-6, 0)
}

func TestTaxLeavesACertainIncome(t *testing.T) {
	inEachSetting(t, func(t *testing.T, s setting) {
		got := s.solve(t, cashAndStocks, "w_init = 1000 * unit\nsalary = 100 * unit\npension = 20 * unit\nretire_age = age + 4\ntaxed_share = 80%\n"+
			"brackets = [[10 * unit, 10%], [50 * unit, 30%], [90 * unit, 50%]]", "tax")
		// The taxes are 4 + 9 on 80, and 0.6 on 16.
		spend, hold := s.best(1000+s.value(cashReturn, s.first(4, 87-19.4))+s.value(cashReturn, s.first(s.years, 19.4)), cashReturn, stockReturn)
		s.expect(got, spend, hold)
	})
}

func TestSpannedSalaryTakesThePlaceOfStocks(t *testing.T) {
	inEachSetting(t, func(t *testing.T, s setting) {
		for _, beta := range []float64{0.3, -0.2} {
			got := s.solve(t, cashAndStocks, fmt.Sprintf("w_init = 1000 * unit\nsalary = 100 * unit\npension = 0\nretire_age = age + 6\n"+
				"brackets = [[0, 20%%]]\nincome_beta = %v", beta), "risky_income", "tax")
			salary := s.value(cashReturn+beta*(stockReturn-cashReturn), s.first(6, 80))
			spend, hold := s.best(1000+salary, cashReturn, stockReturn)
			s.expect(got, spend, hold-beta*salary)
		}
	})
}

func TestDearMortgageIsRepaidAtOnce(t *testing.T) {
	inEachSetting(t, func(t *testing.T, s setting) {
		got := s.solve(t, cashAndStocks, "savings = 1200 * unit\nloan = 200 * unit\nloan_rate = 7%", "mortgage")
		spend, hold := s.best(1000, cashReturn, stockReturn)
		s.expect(got, spend, hold)
		near(t, "the prepayment", got.all("merton_do_prepay / unit"), []float64{200}, 1e-5, 0)
	})
}

func TestCheapMortgageCountsAtTheValueOfItsPayments(t *testing.T) {
	inEachSetting(t, func(t *testing.T, s setting) {
		got := s.solve(t, cashAndStocks, "savings = 1200 * unit\nloan = 200 * unit\nloan_rate = 0\nloan_inflation = 0\nloan_years = 10", "mortgage")
		spend, hold := s.best(1200-s.value(cashReturn, s.first(10, 20)), cashReturn, stockReturn)
		s.expect(got, spend, hold)
	})
}

func TestMortgagePaymentsAreLevelBeforeInflation(t *testing.T) {
	got := solve(t, source(cashAndStocks+"T = 12\nloan = 100_000\nloan_rate = 3%\nloan_inflation = 4%\nloan_years = 10", "mortgage"))
	payment := 100_000 * 0.03 / (1 - math.Pow(1.03, -10))
	near(t, "the payments", got.all("-merton_transfer_mortgage * 1.04^(merton_time + 1)"),
		append(slices.Repeat([]float64{payment}, 10), 0, 0), 1e-5, 1)
}

func TestCashRulesDoNotSeeLoansOrAnnuities(t *testing.T) {
	for layer, own := range map[string]string{"mortgage": "loan = 200_000\nloan_rate = 2%\ngamma = -1", "annuity": "age = 70\nT = 30"} {
		got := solve(t, source(own, layer, "min_cash"))
		if outside := got.one("abs(merton_outside[0])"); outside < 100_000 {
			t.Errorf("%s: only %v is outside x", layer, outside)
		}
		near(t, layer+": cash", got.all("x['cash', 0]"), []float64{10_000}, 1e-4, 0)
	}
}

func TestHomeCoversALoanAboveTheSavings(t *testing.T) {
	got := solve(t, source("age = 35\nsavings = 40_000\nloan = 300_000\nhome_value = 400_000", "mortgage", "income", "couple"))
	near(t, "wealth and the estate", got.all("[w[0], merton_estate[0]]"), []float64{-260_000, 140_000}, 1e-7, 0)
}

func TestAnnuityCostsItsExpectedPayments(t *testing.T) {
	inEachSetting(t, func(t *testing.T, s setting) {
		got := s.solve(t, "assets = ['cash']\nmu = 2%\nSigma = 0\n", "w_init = 1000 * unit\nq = full(121, 3%)", "annuity", "maximin")
		income := 1000 / s.value(0.02+(1-math.Pow(0.97, s.h()))/s.h(), s.first(s.years, 1))
		near(t, "spending and the annuity", got.all("[min(c), annuity_income[0], annuity_income[-1]] / unit"), []float64{income, income, income}, 1e-5, 0)
	})
}

func TestAnnuityIsNeverSoldBack(t *testing.T) {
	// This much impatience would have spending fall, and a level annuity cannot.
	const own = onlyCash + "age = 70\nT = 25\nbeta = 0\ndiscount_rate = 10%"
	if fall := solve(t, source(own, "insurance", "discount")).one("c[-1] / c[0]"); fall > 0.6 {
		t.Errorf("with insurance, spending falls only to %v of today's", fall)
	}
	got := solve(t, source(own, "annuity", "discount"))
	near(t, "the last spending", got.all("c[-1]"), got.all("annuity_income[0]"), 1e-4, 0)
}

func TestTradingStopsAtTheEdgeOfTheBand(t *testing.T) {
	inEachSetting(t, func(t *testing.T, s setting) {
		s.years, s.periods = s.h(), 1
		_, low := s.best(1000, cashReturn, stockReturn-0.005/s.h())
		_, high := s.best(1000, cashReturn, stockReturn+0.005/s.h())
		for _, held := range []float64{0, (low + high) / 2, 1000} {
			got := s.solve(t, cashAndStocks, fmt.Sprintf("x_init = [%v, %v] * unit\ntrade_cost = [0, 0.5%%]", 1000-held, held), "trading")
			near(t, "stocks", got.all("x['stocks', 0] / unit"), []float64{min(max(held, low), high)}, 1e-4, 0)
		}
	})
}

func TestAccountsAreOneUnderAFlatTax(t *testing.T) {
	inEachSetting(t, func(t *testing.T, s setting) {
		got := s.solve(t, cashAndStocks, "taxable_init = 150 * unit\ndeferred_init = 1000 * unit\nfree_init = 100 * unit\n"+
			"y = 0\nbrackets = [[0, 25%]]\ndeferred_rate = 25%\naccess_age = 0", "accounts")
		spend, hold := s.best(1000, cashReturn, stockReturn)
		s.expect(got, spend, hold)
	})
}

func TestAccountsTaxPayouts(t *testing.T) {
	inEachSetting(t, func(t *testing.T, s setting) {
		got := s.solve(t, cashAndStocks, "taxable_init = 1000 * unit\ndeferred_init = 0\nfree_init = 0\n"+
			"y = 0\nbrackets = [[0, 25%]]\ninterest = [3%, 0]\ndividends = [0, 2%]", "accounts")
		spend, hold := s.best(1000, cashReturn-0.25*0.03, stockReturn-0.15*0.02)
		s.expect(got, spend, hold)
	})
}

func TestAccountsKeepTheirRules(t *testing.T) {
	const (
		flat  = "brackets = [[0, 20%]]\ndeferred_rate = 20%\n"
		early = flat + "y = 0\nage = 40\nT = 10\n"
	)
	for name, c := range map[string]struct {
		own                     string
		taxable, deferred, free int
		spend                   float64
	}{
		"level withdrawals pay the least tax": {"y = 0\nage = 60\nT = 10\nbrackets = [[20, 10%], [60, 30%]]", 0, 1000, 0, 100 - 4 - 12},
		"an early withdrawal is penalized":    {early + "conversion_max = 0", 0, 1000, 0, 70},
		"conversions bridge with savings":     {early, 600, 500, 0, 100},
		"conversions are limited":             {early + "conversion_max = 20", 600, 500, 0, (600 + 100 - 20 + 0.7*400) / 10},
		"only the basis leaves early":         {early + "free_basis = 300", 0, 0, 1000, 30},
		"contributions level the income":      {"y = [100, 0]\nage = 60\nT = 2\nbrackets = [[50, 40%]]", 0, 0, 0, 50},
		"contributions are limited":           {"y = [100, 0]\nage = 60\nT = 2\nbrackets = [[50, 40%]]\ncontribution_max = 10", 0, 0, 0, (100 - 16) / 2},
		"a required withdrawal is taxed":      {"y = 0\nage = 60\nT = 2\nbrackets = [[50, 40%]]\nrequired = [90%, 0]", 0, 100, 0, (100 - 16) / 2},
	} {
		for _, perYear := range []int{1, 4} {
			if perYear > 1 && c.taxable+c.deferred+c.free <= 100 {
				continue // These list their amounts by year.
			}
			own := fmt.Sprintf("%s%s\nK = %d * T\ntaxable_init = %d\ndeferred_init = %d\nfree_init = %d", onlyCash, c.own, perYear, c.taxable, c.deferred, c.free)
			near(t, name, solve(t, source(own, "accounts", "maximin")).all("min(c)"), []float64{c.spend}, 1e-4, 0)
		}
	}
}

func TestImmortalCoupleIsOneInvestor(t *testing.T) {
	inEachSetting(t, func(t *testing.T, s setting) {
		got := s.solve(t, cashAndStocks, "w_init = 1000 * unit\nq = zeros(121)\nown_income = 30 * unit\npartner_income = 20 * unit\n"+
			"y = 10 * unit\nbrackets = [[20 * unit, 25%]]", "couple", "tax")
		spend, hold := s.best(1000+s.value(cashReturn, s.first(s.years, 50)), cashReturn, stockReturn)
		s.expect(got, spend, hold)
	})
}

// A partner who is sure to die at once, and whose death changes nothing, leaves the plan of one life.
func TestSurvivorHasThePlanOfOneLife(t *testing.T) {
	inEachSetting(t, func(t *testing.T, s setting) {
		for _, taste := range []string{"beta = 0\nrho = gamma\nessential = 5 * unit\nflows = [[age + 5, age + 9, 30 * unit, 0]]", "beta = 1e4\nessential = 0", "rho = 0\nessential = 0", "rho = 0.3\nessential = 0"} {
			own, layers := "w_init = 1000 * unit\n"+taste, []string{"discount", "epstein_zin", "essentials", "goals"}
			single := s.solve(t, cashAndStocks, own, append(layers, "mortality")...)
			got := s.solve(t, cashAndStocks, own+"\nsurvivor_needs = 1\npartner_q = ones(121)", append(layers, "couple")...)
			near(t, taste, got.all("[c[0], spend_if_widowed[1], w[1]]"), single.all("[c[0], c[1], w[1]]"), 2e-4, 0)
		}
	})
}
