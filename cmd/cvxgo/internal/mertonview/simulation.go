package mertonview

import (
	"errors"
	"math"
	"slices"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/batch"
	"github.com/cvxgo/cvxgo/models/merton"
)

// Simulation is all that its reports are made from. So merged shards give exactly
// the reports of an unsharded run.
type Simulation struct {
	Header
	Paths []batch.Item[Record]
}

// Header is what the paths have in common.
type Header struct {
	// The fields down to Planned are those of merton.Setup.
	Assets     []string      `json:"assets"`
	Age        []float64     `json:"age"`
	Rules      []string      `json:"rules"`
	Whole      merton.Steady `json:"whole"`
	Spending   merton.Steady `json:"spending"`
	Withdrawal float64       `json:"withdrawal"`
	Mix        []float64     `json:"mix"`
	Planned    batch.Float   `json:"planned_utility"`

	// So are these, which the shards of an earlier release lack.
	Labels        map[string]string `json:"labels,omitempty"`
	Goals         []string          `json:"goals,omitempty"`
	HasEssentials bool              `json:"has_essentials,omitempty"`
	HasExpenses   bool              `json:"has_expenses,omitempty"`
	Alive         []float64         `json:"alive,omitempty"`
	Accounts      []accountName     `json:"accounts,omitempty"`
	Notes         []string          `json:"notes,omitempty"`
	Retirement    int               `json:"retirement,omitempty"`
	LevelsIncome  bool              `json:"levels_income,omitempty"`
	// RateAfterSaving, unless 0, is the share of its wealth at retirement that the baseline withdraws, having saved until then.
	RateAfterSaving float64 `json:"rate_after_saving,omitempty"`
	// EnoughYears is the T that few would outlive, if many outlive this one.
	EnoughYears int `json:"enough_years,omitempty"`

	Requested int   `json:"requested"`
	Seed      int64 `json:"seed"`
	// Returns says in words where they come from, and Overlapping that paths share them.
	Returns     string      `json:"returns"`
	Overlapping bool        `json:"overlapping"`
	Assumptions Assumptions `json:"assumptions"`
}

type accountName struct {
	Name  string `json:"name"`
	Label string `json:"label"`
}

// Describe fills in what the simulator knows.
func (h *Header) Describe(s merton.Setup, scenario merton.Scenario) {
	h.Labels, h.Goals, h.HasEssentials, h.HasExpenses = s.Labels, s.Goals, s.HasEssentials, s.HasExpenses
	h.Alive, h.Notes, h.Retirement, h.LevelsIncome = s.Alive, s.Notes, s.Retirement, s.LevelsIncome
	if scenario.SaveAhead && s.Retirement > 0 {
		h.RateAfterSaving = scenario.Withdrawal
	}
	for _, a := range s.Accounts {
		h.Accounts = append(h.Accounts, accountName{a.Name, a.Label})
	}
	h.Assets, h.Age, h.Rules, h.Whole, h.Spending = s.Assets, s.Age, s.Rules, s.Whole, s.Spending
	h.Withdrawal, h.Mix, h.Planned = s.Withdrawal, s.Mix, batch.Float(s.PlannedUtility)
}

// Record is what is kept of a path.
type Record struct {
	Policy   life           `json:"policy"`
	Baseline life           `json:"baseline"`
	Basis    []merton.Basis `json:"basis"`
	// GaveWay and Broken list periods, by rule.
	GaveWay map[string][]int `json:"gave_way,omitempty"`
	Broken  map[string][]int `json:"broken,omitempty"`
	// Holdings, by period and then by asset, may be left out.
	Holdings [][]float64 `json:"holdings,omitempty"`
	// Balances is by account and then by period.
	Balances [][]float64 `json:"balances,omitempty"`
}

// life is a merton.Life in a form that survives JSON.
type life struct {
	Consumption []float64   `json:"consumption"`
	Wealth      []float64   `json:"wealth"`
	RanOut      int         `json:"ran_out"`
	Whole       batch.Float `json:"utility"`
	Spending    batch.Float `json:"spending_utility"`

	BelowEssentials []int `json:"below_essentials,omitempty"`
	Unpaid          []int `json:"unpaid,omitempty"`
}

func lifeOf(l merton.Life) life {
	return life{l.Consumption, l.Wealth, l.RanOut, batch.Float(l.Utility), batch.Float(l.SpendingUtility), l.BelowEssentials, l.Unpaid}
}

// RecordOf keeps what the reports need of a path.
func RecordOf(path *merton.Path, withHoldings bool) Record {
	r := Record{Policy: lifeOf(path.Policy), Baseline: lifeOf(path.Baseline), GaveWay: map[string][]int{}, Broken: path.Broken, Balances: path.Balances}
	for k, d := range path.Decisions {
		r.Basis = append(r.Basis, d.Basis)
		for _, rule := range d.GaveWay {
			r.GaveWay[rule] = append(r.GaveWay[rule], k)
		}
		if withHoldings {
			r.Holdings = append(r.Holdings, d.Holdings)
		}
	}
	return r
}

// Check refuses a simulation whose parts do not fit, as from a damaged file.
func (s *Simulation) Check() error {
	periods := len(s.Age) - 1
	fits := periods > 0 && s.Age[periods] > s.Age[0] && len(s.Paths) > 0 && len(s.Mix) == len(s.Assets) &&
		!slices.ContainsFunc(s.Assumptions.Params, func(row []string) bool { return len(row) != 3 }) &&
		(s.Alive == nil || len(s.Alive) == periods+1) && 0 <= s.Retirement && s.Retirement < periods
	outside := func(k int) bool { return k < 0 || k > periods }
	for _, path := range s.Paths {
		r := path.Value
		for _, l := range []life{r.Policy, r.Baseline} {
			fits = fits && len(l.Consumption) == periods && len(l.Wealth) == periods+1 && !slices.ContainsFunc(slices.Concat(l.BelowEssentials, l.Unpaid), outside)
		}
		for _, broken := range r.Broken {
			fits = fits && !slices.ContainsFunc(broken, outside)
		}
		fits = fits && len(r.Balances) == len(s.Accounts) && !slices.ContainsFunc(r.Balances, func(b []float64) bool { return len(b) != periods })
		fits = fits && len(r.Basis) == periods && len(r.Holdings) == len(s.Paths[0].Value.Holdings) &&
			(r.Holdings == nil || len(r.Holdings) == periods) &&
			!slices.ContainsFunc(r.Holdings, func(held []float64) bool { return len(held) != len(s.Assets) })
	}
	if !fits {
		return errors.New("the shards are damaged: their paths do not fit their model")
	}
	return nil
}

// spread is a distribution by period.
type spread struct {
	Mean numbers `json:"mean"`
	P5   numbers `json:"p5"`
	P25  numbers `json:"p25"`
	P50  numbers `json:"p50"`
	P75  numbers `json:"p75"`
	P95  numbers `json:"p95"`
}

func (s *spread) columns() []series {
	return []series{{"mean", s.Mean}, {"p5", s.P5}, {"p25", s.P25}, {"p50", s.P50}, {"p75", s.P75}, {"p95", s.P95}}
}

func spreadOf[L life | batch.Item[Record]](lives []L, of func(L) []float64) *spread {
	s, sample := &spread{}, make([]float64, len(lives))
	for k := range of(lives[0]) {
		sum := 0.0
		for i, l := range lives {
			sample[i] = of(l)[k]
			sum += sample[i]
		}
		slices.Sort(sample)
		s.Mean = append(s.Mean, sum/float64(len(sample)))
		for share, to := range map[float64]*numbers{0.05: &s.P5, 0.25: &s.P25, 0.5: &s.P50, 0.75: &s.P75, 0.95: &s.P95} {
			*to = append(*to, percentile(sample, share))
		}
	}
	return s
}

// percentile interpolates between sorted values, as NumPy and spreadsheets do.
func percentile(sorted []float64, share float64) float64 {
	whole, part := math.Modf(share * float64(len(sorted)-1))
	low := sorted[int(whole)]
	if part == 0 {
		return low
	}
	return low + part*(sorted[int(whole)+1]-low)
}
