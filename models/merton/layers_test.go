package merton_test

import (
	"io/fs"
	"math/rand/v2"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/models"
)

// factorData is the only data that a layer needs.
const factorData = "factors = 1\nF = [[0], [0.02], [0.15]]\nD = [0, 0.006, 0.01]\n"

// margins says by how much each layer's rules hold, in dollars, in other words than the layer's own.
var margins = map[string][]string{
	"long_only": {"x"},
	"limits": {
		"x - outer(maximum(theta_min, -1e3), w[:K]) if max(theta_min) > -inf else 1e9",
		"outer(minimum(theta_max, 1e3), w[:K]) - x if min(theta_max) < inf else 1e9",
		"max_leverage * w[:K] - sum(abs(x), axis=0) if max_leverage < inf else 1e9",
		"max_vol * w[:K] - sqrt(sum(square(merton_risk(x)), axis=0)) if max_vol < inf else 1e9",
	},
	"glide_path":      {"risky_max * w[:K] - x['bonds'] - x['stocks']"},
	"mortality":       {"merton_estate"},
	"insurance":       {"w[:K] + payout * l"},
	"min_consumption": {"c - c_min"},
	"maximin":         {"w[K]"},
	"min_bequest":     {"merton_estate[h * arange(K) <= bequest_years] - bequest_min"},
	"spending_limit":  {"eta * y + x.T @ dividend - c"},
	"min_cash":        {"x[0] - cash_min"},
	"emergency_fund":  {"x[0] - fund_years * c"},
	"essentials":      {"c - essential"},
	"tax":             {"tax - 10% * (taxable_income - 15_000)"},
	"accounts":        {"x - x_free - 78% * x_deferred", "taxable", "take_deferred - required * deferred[:K]", "23_000 - put_deferred - put_free"},
	"mortgage":        {"x", "-diff(owed)", "owed", "-owed[merton_time >= 20]"},
	"annuity":         {"diff(annuity_income)", "x['cash']", "-l"},
	"couple":          {"spend_if_widowed", "partner_spend_if_widowed"},
}

func extensions(t *testing.T) []string {
	t.Helper()
	paths, err := fs.Glob(models.FS, "merton/*.cvx")
	if err != nil || len(paths) < 28 {
		t.Fatalf("found %d files: %v", len(paths), err)
	}
	var names []string
	for _, file := range paths {
		if name := strings.TrimSuffix(path.Base(file), ".cvx"); name != "base" {
			names = append(names, name)
		}
	}
	return names
}

// exclusions are the pairs of layers that are refused, and why.
var exclusions = []struct{ first, second, reason string }{
	{"factor", "varying_risk", "each replaces the covariance"},
	{"couple", "insurance", "price a single life"},
	{"couple", "annuity", "price a single life"},
}

// combine solves the layers, and checks that the plan keeps the rules of each.
func combine(t *testing.T, own string, layers ...string) {
	t.Helper()
	has := func(layer string) bool { return slices.Contains(layers, layer) }
	if has("factor") {
		own += factorData
	}
	if has("goals") {
		own += "flows = [[50, 52, -10_000, 0], [70, 71, 30_000, 0]]\n"
	}
	if has("accounts") && has("trading") {
		own += "x_init = [124_000, 300_000, 500_000]\n"
	}
	for _, pair := range exclusions {
		if has(pair.first) && has(pair.second) {
			if _, err := tryBuild(t, source(own, layers...)); !strings.Contains(errorText(err), pair.reason) {
				t.Errorf("got %v, want the reason why the layers exclude each other", err)
			}
			return
		}
	}
	got := solve(t, source(own, layers...))
	for _, layer := range layers {
		for _, margin := range margins[layer] {
			if least := slices.Min(got.all(margin)); !(least > -0.1) {
				t.Errorf("%s goes down to %v", margin, least)
			}
		}
	}
}

// A layer alone has all its defaults, and a pair has few periods, to be quick.
func TestEveryPairCombines(t *testing.T) {
	t.Parallel()
	names := extensions(t)
	for i, first := range names {
		for _, second := range names[i:] {
			t.Run(first+"+"+second, func(t *testing.T) {
				t.Parallel()
				own := "K = 13\n"
				if first == second {
					own = ""
				}
				combine(t, own, first, second)
			})
		}
	}
}

func TestLargerSetsCombine(t *testing.T) {
	t.Parallel()
	names, random := extensions(t), rand.New(rand.NewPCG(1, 2))
	sets := [][]string{names, names}
	for range 30 {
		sets = append(sets, subset(names, random.UintN(1<<len(names))))
	}
	for i, chosen := range sets {
		layers, own := slices.Clone(chosen), ""
		for _, pair := range exclusions {
			if slices.Contains(layers, pair.first) && slices.Contains(layers, pair.second) {
				left := []string{pair.first, pair.second}[i%2]
				layers = slices.DeleteFunc(layers, func(layer string) bool { return layer == left })
			}
		}
		if slices.Contains(layers, "mortgage") {
			own = "loan = 30_000\n" // so that the floors of the other layers can be kept
		}
		if i%2 == 1 && slices.Contains(layers, "limits") {
			own += "theta_min = [-0.1, 0.05, 0]\ntheta_max = [inf, 0.8, 0.4]\nmax_leverage = 1.1\nmax_vol = 9%\n"
		}
		t.Run(strings.Join(layers, "+"), func(t *testing.T) {
			t.Parallel()
			combine(t, own, layers...)
		})
	}
}

func TestEachRuleBinds(t *testing.T) {
	for _, c := range []struct {
		layer, own, rule string
		margin           int
	}{
		{"long_only", "gamma = -0.5", "long_only", 0},
		{"limits", "theta_min = [0.3, 0, 0]", "theta_min", 0},
		{"limits", "theta_max = 0.4", "theta_max", 1},
		{"limits", "gamma = -1\nmax_leverage = 1.2", "max_leverage", 2},
		{"limits", "max_vol = 5%", "max_vol", 3},
		{"glide_path", "", "glide_path", 0},
		{"insurance", "include 'merton/maximin.cvx'", "merton_no_estate_debt", 0},
		{"min_consumption", "c_min = 15_000", "min_consumption", 0},
		{"maximin", "", "merton_no_final_debt", 0},
		{"min_bequest", "bequest_min = 480_000", "min_bequest", 0},
		{"spending_limit", "", "spending_limit", 0},
		{"min_cash", "cash_min = 50_000", "min_cash", 0},
		{"emergency_fund", "fund_years = 2", "emergency_fund", 0},
	} {
		t.Run(c.rule, func(t *testing.T) {
			got := solve(t, source(c.own, c.layer))
			if least := slices.Min(got.all(margins[c.layer][c.margin])); !(least > -0.1 && least < 0.1) {
				t.Errorf("the least margin is %v, want 0", least)
			}
			if worth := got.one("max(dual(" + c.rule + ")) / dual(start)"); !(worth > 1e-5) {
				t.Errorf("loosening the rule is worth %v", worth)
			}
		})
	}
}

func TestMaximinIsAnAnnuity(t *testing.T) {
	got := solve(t, source("assets = ['cash']\nmu = 2%\nSigma = 0\nT = 2\nw_init = 20_200", "maximin", "mortality", "discount"))
	// (20,200·1.02 − c)·1.02 − c = 0.
	near(t, "the objective and c", append(got.all("c"), got.Objective), slices.Repeat([]float64{10_404}, 3), 1e-7, 0)
}

func TestRulesOnAgesSurviveRounding(t *testing.T) {
	// 49 periods of 1/49 years add up to just under 1.
	got := solve(t, source("age = 0\nT = 2\nK = 98\nretire_age = 1\nq = [1%, 50%]\nbequest_years = 1", "income", "insurance", "min_bequest"))
	near(t, "the values around the first birthday",
		got.all("[y[48], y[49], (1 - merton_death[48])^49, (1 - merton_death[49])^49, len(dual(min_bequest))]"),
		[]float64{80_000, 30_000, 0.99, 0.5, 50}, 1e-12, 0)
}

func TestUsersCanReplaceUtilityAndAddInflow(t *testing.T) {
	// Above a subsistence level that a gift pays for, the plan is the base's.
	base := solve(t, source(""))
	own := solve(t, source("override def consumption_utility(c) = (c - 9_000)^gamma / gamma\ninflow += 9_000"))
	near(t, "c", own.all("c - 9_000"), base.all("c"), 1e-6, 0)

	selfish := solve(t, source("override def bequest_utility(w) = 0\nw[K] >= 0", "mortality"))
	near(t, "c", selfish.all("c"), solve(t, source("beta = 0", "mortality")).all("c"), 1e-6, 0)
}

func TestOnlyTheBequestsUtilityRulesOutAFinalDebt(t *testing.T) {
	// The shift is as good as wealth: 110,000 + 22,000 goes into eleven equal parts.
	got := solve(t, source(still+"override def bequest_utility(w) = (w + 22_000)^gamma / gamma"))
	near(t, "c[0] and w[K]", got.all("[c[0], w[K]]"), []float64{12_000, -10_000}, 1e-6, 0)
}

// Users' files share the namespace, so a shipped name is public, private or marked as ours.
func TestShippedNamesLeaveRoomForUsers(t *testing.T) {
	public := strings.Fields("w x c l h theta inflow consumption_utility bequest_utility utility start dynamics theta_min theta_max max_leverage max_vol")
	// These come only with the layer that documents them.
	public = append(public, strings.Fields(`tax_on taxable_income tax
		taxable deferred free x_taxable x_deferred x_free put_deferred take_deferred put_free take_free convert taxable_long_only
		annuity_price annuity_value annuity_income annuity_for_life annuity_no_loan spend_if_widowed partner_spend_if_widowed
		loan_kept owed long_only salary_value salary_change carried trades`)...)
	for _, layer := range extensions(t) {
		m, err := model.Load(t.Context(), []string{"merton/" + layer + ".cvx"}, model.Options{Builtin: models.FS})
		if err != nil {
			t.Fatal(err)
		}
		for _, d := range m.Definitions() {
			marked := d.Name == "" || strings.HasPrefix(d.Name, "_") || strings.HasPrefix(d.Name, "merton_")
			if !marked && d.Kind != "param" && d.Kind != "set" && d.Name != layer && !slices.Contains(public, d.Name) {
				t.Errorf("%s: the %s %s should start with merton_ or _", layer, d.Kind, d.Name)
			}
		}
	}
}

func TestIncomeAllowsDebt(t *testing.T) {
	for _, layers := range [][]string{{"income"}, {"income", "insurance"}} {
		if got := solve(t, source("w_init = -40_000\nage = 25", layers...)); got.one("c[0]") < 40_000 {
			t.Errorf("%v: a young earner spends only %v", layers, got.one("c[0]"))
		}
	}
}

func TestFactorTakesUnlabelledDataAndNeedsNoCash(t *testing.T) {
	got := solve(t, source("", "factor", "long_only"),
		model.Bind("F", [][]float64{{0.1}, {0.1}, {0.1}, {0.1}}), model.Bind("D", []float64{0.01, 0.02, 0.04, 0.04}),
		model.Bind("mu", []float64{0.05, 0.05, 0.05, 0.05}))
	// With one return and one loading, the shares go inversely as the specific variances.
	near(t, "theta", got.all("theta[:, 0]"), []float64{0.5, 0.25, 0.125, 0.125}, 1e-6, 0)
}

func TestSenselessDataIsRefusedInPlainWords(t *testing.T) {
	const noCash = "assets = ['a', 'b']\nmu = 3%\nSigma = eye(2) / 100\n"
	for _, c := range []struct{ layer, own, want string }{
		{"base", "gamma = 3", "not the relative risk aversion"},
		{"base", "beta = -1", "weight of the bequest"},
		{"base", "T = 0", "years to plan for"},
		{"base", "T = -5", "years to plan for"},
		{"base", "K = 0", "number of periods"},
		{"base", "w_init = 0", "nothing to live on"},
		{"base", "mu = [1, 2.5, 6]", "write 6%"},
		{"base", "mu = [-2, 0, 0]", "loses everything"},
		{"factor", "factors = 1\nF = 0.1\nD = -0.1", "variances"},
		{"limits", "theta_min = 0.2\ntheta_max = [1, 1, 0.1]", "not be above"},
		{"limits", "theta_min = 0.4", "more than all"},
		{"limits", "theta_max = 0.3", "less than all"},
		{"limits", "max_leverage = 0.5", "at least 1"},
		{"limits", "max_vol = -0.1", "cannot be negative"},
		{"glide_path", "risky_max = -1", "cannot be negative"},
		{"glide_path", noCash, "needs a cash asset"},
		{"discount", "discount_rate = 3", "write 2%"},
		{"discount", "alpha = -1", "cannot be negative"},
		{"mortality", "q = full(120, 1.5)", "between 0 and 1"},
		{"mortality", "q = hstack([linspace(0, 1, 120), linspace(0, 1, 120)])", "several life tables"},
		{"mortality", "age = 90", "outlasts the life table"},
		{"mortality", "age = -3", "age must be"},
		{"mortality", "include 'merton/income.cvx'\nw_init = 0", "estate on an early death"},
		{"insurance", "payout = -1", "payout must be positive"},
		{"insurance", "q = zeros(120)", "chance of dying above 0"},
		{"income", "salary = -1", "salary cannot"},
		{"income", "Sigma = eye(3) / 100", "cash must be riskless"},
		{"income", "w_init = -5e6", "nothing to live on"},
		{"income", noCash, "needs a cash asset"},
		{"epstein_zin", "rho = 1.5", "not the elasticity"},
		{"min_consumption", "c_min = -1", "cannot be negative"},
		{"min_bequest", "bequest_years = -1", "cannot be negative"},
		{"spending_limit", "eta = -1", "cannot be negative"},
		{"spending_limit", "dividend = 2", "write 2%"},
		{"min_cash", noCash, "needs a cash asset"},
		{"emergency_fund", "fund_years = -1", "cannot be negative"},
		{"base", "merton_certain_inflow -= 1% * w[:K]", "depends on a variable"},
		{"base", "merton_needs -= 1", "household's size"},
		{"base", noCash + "merton_certain_inflow += 1_000", "needs a cash asset"},
		{"base", "Sigma = eye(3) / 100\nmerton_certain_inflow += 1_000", "cash must be riskless"},
		{"goals", "flows = [[54, 50, -1_000, 0]]", "the earlier first"},
		{"goals", "flows = [[50, 54, -200_000, 0]]", "known expenses"},
		{"essentials", "essential = -1", "cannot be negative"},
		{"essentials", "essential = 20_000", "essential spending"},
		{"fees", "fee = 0.5", "write 0.5%"},
		{"fees", "wealth_tax = 1", "write 0.5%"},
		{"tax", "brackets = [[0, 20%], [50_000, 10%]]", "not convex"},
		{"tax", "brackets = [[50_000, 10%], [0, 20%]]", "must rise"},
		{"accounts", "w_init = 600_000", "leave out w_init"},
		{"accounts", "include 'merton/mortgage.cvx'\nsavings = 600_000", "leave out w_init and savings"},
		{"accounts", "include 'merton/trading.cvx'", "let any x_init add up"},
		{"accounts", "taxable_init = -1", "from 0 up"},
		{"accounts", "required = 25", "1 / 25"},
		{"accounts", "interest = 3", "write 3%"},
		{"couple", "partner_age = 130", "within the life table"},
		{"couple", "survivor_needs = 62.5", "write 62.5%"},
		{"couple", "own_income = -1", "from 0 up"},
		{"couple", "Sigma = eye(3) / 100", "riskless"},
		{"mortgage", "loan_rate = 6", "write 6%"},
		{"mortgage", "loan = 600_000", "nothing to live on"},
		{"mortgage", "include 'merton/income.cvx'\ninclude 'merton/mortality.cvx'\nloan = 600_000", "set home_value"},
		{"annuity", "Sigma = eye(3) / 100", "riskless"},
		{"trading", "w_init = 600_000", "sum of x_init"},
		{"trading", "trade_cost = 1", "write 1%"},
		{"risky_income", "income_asset = 'gold'", "one of the assets"},
		{"risky_income", "income_beta = 30", "write 30%"},
		{"risky_income", "income_vol = 5", "write 5%"},
	} {
		_, err := tryBuild(t, source(c.own, c.layer))
		if first, _, _ := strings.Cut(strings.TrimSpace(errorText(err)), "\n"); !strings.Contains(first, c.want) {
			t.Errorf("%s with %q: got\n%v\nwant first an error with %q", c.layer, c.own, err, c.want)
		}
	}
}

// The base then also says that there is nothing to live on.
func TestSlipsThatLeaveNothingAreNamedToo(t *testing.T) {
	for _, c := range []struct{ layer, own, want string }{
		{"goals", "flows = [[50, 54, -1_000, 2]]", "write 2%"},
		{"tax", "brackets = [[0, 22]]", "not [63_000, 22]"},
		{"tax", "taxed_share = 85", "write 85%"},
		{"accounts", "deferred_rate = 22", "write 22%"},
		{"mortgage", "loan_years = 0", "set loan = 0"},
	} {
		if _, err := tryBuild(t, source(c.own, c.layer)); !strings.Contains(errorText(err), c.want) {
			t.Errorf("%s with %q: got\n%v\nwant an error with %q", c.layer, c.own, err, c.want)
		}
	}
}

func errorText(err error) string {
	if err == nil {
		return ""
	}
	return err.Error()
}

func TestFilesAreFormattedAndDescribed(t *testing.T) {
	for _, name := range append(extensions(t), "base") {
		file := "merton/" + name + ".cvx"
		text, err := fs.ReadFile(models.FS, file)
		if err != nil {
			t.Fatal(err)
		}
		if formatted, err := model.Format(file, text); err != nil || string(formatted) != string(text) {
			t.Errorf("%s is not formatted: %v", file, err)
		}
		m, err := model.Load(t.Context(), []string{file}, model.Options{Builtin: models.FS})
		if err != nil {
			t.Fatal(err)
		}
		for _, d := range m.Definitions() {
			if d.Doc == "" && !slices.Contains([]string{"constraint", "assert", "objective"}, d.Kind) {
				t.Errorf("%s: %s %s has no description", file, d.Kind, d.Name)
			}
		}
	}
}
