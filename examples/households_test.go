package examples_test

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/cvxgo/cvxgo/dsl/model"
	"gonum.org/v1/gonum/stat"
)

// Each household does what its opening comment says. The claims are positive if true.
func TestHouseholds(t *testing.T) {
	for file, claims := range map[string][]string{
		"young_earner.cvx": {
			"l[:20] - 100", "w[:21] + payout[:21] * l[:21] - 599_999", "w[35] - 10 * w[0]",
			"x['cash'] - 0.4999 * c", "1 - abs(inflow[[15, 16, 21, 22]] + l[[15, 16, 21, 22]] - [78e3, 53e3, 53e3, 78e3])",
		},
		"retiree.cvx": {"annuity_income - 10_000", "diff(annuity_income) + 0.1", "c - 36_000"},
		"couple.cvx": {
			"c - 45_000", "put_deferred[:5] - 1_000", "0.1 - put_deferred[5:] - put_free[5:]", "0.1 - owed[14:]",
			"take_deferred[13:] - deferred[13:K] / 27 + 0.1", "spend_if_widowed - 0.625 * 45_000", "partner_spend_if_widowed - 0.625 * 45_000",
			"1% - merton_anyone_alive[K]",
		},
		"early_retiree.cvx": {"convert[:6] - 10_000", "take_free[6:11] - 10_000", "1 - take_deferred[:11]", "c - 24_000"},
		"endowment.cvx": {
			"w[K] - 399.999", "1e-6 - abs(sqrt(sum(theta * (Sigma @ theta), axis=0)) - 11%)",
			"1.150001 - sum(abs(theta), axis=0)", "1% - abs(c / w[:K] - 3.5%)",
		},
	} {
		t.Run(file, func(t *testing.T) {
			value := solve(t, "households/"+file).get
			for _, claim := range claims {
				if least := slices.Min(value(claim)); !(least > 0) {
					t.Errorf("%s goes down to %v", claim, least)
				}
			}
		})
	}
}

func TestEstimatesFromPrices(t *testing.T) {
	file, err := os.Open("households/prices.csv")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	rows = slices.DeleteFunc(rows[1:], func(row []string) bool { return slices.Contains(row, "") })
	var returns [4][]float64
	var means [4]float64
	for j := range returns {
		for i := range rows[1:] {
			before, _ := strconv.ParseFloat(rows[i][j+1], 64)
			after, _ := strconv.ParseFloat(rows[i+1][j+1], 64)
			returns[j] = append(returns[j], after/before-1)
		}
		means[j] = 12*stat.Mean(returns[j], nil) - 0.025
	}
	value := solve(t, "households/from_prices.cvx").get
	for expression, want := range map[string]float64{
		"mu['Long Bonds']":                  (means[2] + stat.Mean(means[:], nil)) / 2,
		"Sigma['Broad Stocks', 'Property']": 12 * stat.Covariance(returns[0], returns[3], nil),
		"sum(abs(Sigma['cash']))":           0,
	} {
		if got := value(expression)[0]; !(math.Abs(got-want) <= 1e-12) {
			t.Errorf("%s is %v, want %v", expression, got, want)
		}
	}
}

func TestPricesAreTakenByTheirDates(t *testing.T) {
	file := filepath.Join(t.TempDir(), "quarters.csv")
	if err := os.WriteFile(file, []byte("date,fund\n30/09/2020,102.96\n30/06/2020,99\n31/03/2020,90\n31/12/2019,100\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	got := solve(t, "households/from_prices.cvx", model.Set("file", strconv.Quote(filepath.ToSlash(file)))).get("mu['fund']")[0]
	if want := 4*(-0.1+0.1+0.04)/3 - 0.025; !(math.Abs(got-want) <= 1e-12) {
		t.Errorf("the mean is %v, want %v", got, want)
	}
}
