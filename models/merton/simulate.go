package merton

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cvxgo/cvxgo/models/merton/internal/market"
)

// Scenario says where returns come from, and what the policy is compared with.
type Scenario struct {
	// Seed and a path's number settle all that is random about it.
	Seed uint64

	// History, if not nil, replaces the model's lognormal returns. It has gross
	// returns (1.05 for 5%), oldest first, with a column per asset. Its end joins its start.
	History [][]float64
	// RowsPerPeriod rows of History are compounded into one period. The default is 1.
	RowsPerPeriod int
	// Block is the number of rows in a block of the bootstrap. If it is 0, path i
	// replays History in order from row i.
	Block int

	// The baseline spends its income plus Withdrawal times the initial wealth each
	// year, and rebalances to the shares Mix. The default mix is 60% stocks and 40%
	// bonds if there are assets of those names, and else the plan's opening long positions.
	Withdrawal float64
	Mix        []float64
	// SaveAhead makes a baseline that still earns spend as the opening plan does until its
	// earnings end. Withdrawal is then a share of its wealth at that time, and the income
	// and known expenses from then on count as the level amount of the same value.
	// Costs that depend on wealth, such as fees, come out of wealth and not of spending.
	SaveAhead bool
}

// Simulator follows a policy through the returns of a scenario. Goroutines may share it.
type Simulator struct {
	policy     *Policy
	scenario   Scenario
	lognormals []*market.Lognormal
	// savesUntil is the period of the baseline's first withdrawal.
	savesUntil int
	alive      []float64
	notes      []string
}

// Setup is what all the paths of a simulation have in common.
type Setup struct {
	Assets []string
	// Age has an entry for the start of each period and one for the end.
	Age []float64
	// Rules names the rules that may give way or be broken.
	Rules []string
	// Labels has the first sentence of each rule's comment, by its name. Goals names
	// the rules that are about consumption, wealth or the estate alone.
	Labels map[string]string
	Goals  []string
	// HasEssentials and HasExpenses say whether a life has any to miss.
	HasEssentials, HasExpenses bool
	// Alive is the chance that anyone is, at each Age. Nobody dies on a path.
	Alive []float64
	// Accounts has the names and labels of Path.Balances.
	Accounts []Series
	// Notes are what the layers have to say, such as what is not drawn.
	Notes []string
	// Whole reads Life.Utility, with an estate in the same proportion to consumption
	// as in the opening plan. Spending reads Life.SpendingUtility.
	Whole    Steady
	Spending Steady
	// PlannedUtility is that of the opening plan.
	PlannedUtility float64
	// Withdrawal is the baseline's, in money per year if it starts today, and Mix its shares.
	Withdrawal float64
	Mix        []float64
	// Retirement is the period in which earnings end, or 0. Under Scenario.SaveAhead the
	// baseline saves until then, and LevelsIncome says whether that changes how it spends its income.
	Retirement   int
	LevelsIncome bool
}

// Life is one household's consumption in each period, and its wealth at the start
// of each and at the end.
type Life struct {
	Consumption []float64
	Wealth      []float64
	// RanOut is the first period that began with nothing, or -1.
	RanOut int
	// BelowEssentials and Unpaid list the periods in which the essentials, or the known expenses, were not met in full.
	BelowEssentials, Unpaid []int
	// Utility is the model's objective for this life. SpendingUtility is that for its
	// consumption, with all else as in the opening plan. Either may be -Inf.
	Utility         float64
	SpendingUtility float64
}

// Path is a life under the policy, and one under the baseline on the same returns.
type Path struct {
	Policy, Baseline Life
	// Decisions and Returns, which are gross, have an entry per period. The decisions
	// are records: they do not carry the past that [Policy.Decide] needs.
	Decisions []*Decision
	Returns   [][]float64
	// Broken gives, by rule, the periods in which it did not hold in the life as it
	// was lived: because it gave way, or because returns took wealth across it.
	Broken map[string][]int
	// Balances is by account, as in Plan.Accounts, and then by period.
	Balances [][]float64
}

// NewSimulator checks the scenario against the policy's model.
func NewSimulator(ctx context.Context, policy *Policy, scenario Scenario) (*Simulator, error) {
	s := &Simulator{policy: policy, scenario: scenario}
	s.scenario.RowsPerPeriod = max(scenario.RowsPerPeriod, 1)
	if scenario.Mix == nil {
		s.scenario.Mix = policy.defaultMix()
	}
	err := s.scenario.check(len(policy.assets))
	if err == nil && scenario.History == nil {
		s.lognormals, err = policy.lognormals(ctx)
	}
	if err != nil {
		return nil, err
	}
	if scenario.SaveAhead {
		s.savesUntil = policy.retirement()
	}
	if s.alive, err = policy.anyoneAlive(); err != nil {
		return nil, err
	}
	for _, prefix := range []string{notePrefix, notDrawnPrefix} {
		notes, err := policy.sentences(prefix)
		if err != nil {
			return nil, err
		}
		s.notes = append(s.notes, notes...)
	}
	return s, nil
}

func (s *Scenario) check(assets int) error {
	switch {
	case !(s.Withdrawal >= 0 && s.Withdrawal <= 1):
		return errors.New("the baseline's withdrawal is a share of initial wealth, between 0 and 1")
	case len(s.Mix) != assets:
		return fmt.Errorf("the baseline's mix has %d shares, but there are %d assets", len(s.Mix), assets)
	case !(math.Abs(floats.Sum(s.Mix)-1) <= 1e-6):
		return fmt.Errorf("the shares of the baseline's mix must add up to 1, but add up to %.6g", floats.Sum(s.Mix))
	case s.Block < 0 || s.History != nil && len(s.History) == 0:
		return errors.New("the history is empty, or its block length negative")
	}
	for i, row := range s.History {
		if len(row) != assets || !(slices.Min(row) >= 0 && slices.Max(row) < math.Inf(1)) {
			return fmt.Errorf("row %d of the history must have %d gross returns, all finite and none negative", i, assets)
		}
	}
	return nil
}

// hasExpenses reports whether something known is to be paid that is not negligible beside consumption.
func (p *Policy) hasExpenses() bool {
	const negligibleShare = 0.1
	certain, _ := p.hook("merton_certain_inflow", "0", p.periods) // inflow has it, so it has no error
	return slices.Min(slices.Concat(certain, p.fixedInflow)) < -negligibleShare*slices.Max(p.opening[p.c])
}

// Setup returns what all paths share.
func (s *Simulator) Setup() Setup {
	p := s.policy
	setup := Setup{
		Assets: p.assets, Age: p.ages(), PlannedUtility: p.utilityOf(p.opening),
		Labels: map[string]string{}, Alive: s.alive, Notes: s.notes,
		HasEssentials: slices.Max(p.essential) > 0, HasExpenses: p.hasExpenses(),
		Withdrawal: s.scenario.Withdrawal * max(p.opening[p.w][0], 0), Mix: s.scenario.Mix,
		Retirement: p.retirement(), LevelsIncome: !slices.Equal(s.baselineIncome(), p.fixedInflow),
	}
	setup.Whole, setup.Spending = p.steady(p.opening)
	for _, r := range p.rules {
		setup.Rules = append(setup.Rules, r.label())
		if r.words != "" {
			setup.Labels[r.label()] = r.words
		}
		if p.isGoal(r) {
			setup.Goals = append(setup.Goals, r.label())
		}
	}
	for _, a := range p.accountsAt(p.opening) {
		setup.Accounts = append(setup.Accounts, Series{Name: a.Name, Label: a.Label})
	}
	return setup
}

// Path simulates the path with a number from 0 up. The result depends on nothing
// but the model, the scenario and that number.
func (s *Simulator) Path(ctx context.Context, number int) (*Path, error) {
	if number < 0 {
		return nil, errors.New("a path's number cannot be negative")
	}
	p, path := s.policy, &Path{Returns: s.returns(number)}
	wealth := p.opening[p.w][0]
	var past *Decision
	var unpaid []int
	for k, gross := range path.Returns {
		d, err := p.Decide(ctx, k, wealth, past)
		if err == nil {
			wealth, past, err = p.Advance(d, gross)
		}
		if err != nil {
			return nil, err
		}
		if d.Unpaid > 0 {
			unpaid = append(unpaid, k)
		}
		// Only the last decision keeps the past, or a path would hold K whole plans.
		d.policy, d.plan = nil, nil
		path.Decisions = append(path.Decisions, d)
	}
	lived := past.plan
	ranOut := slices.IndexFunc(path.Decisions, func(d *Decision) bool { return d.Basis == RanOut })
	path.Policy, path.Broken = p.lifeOf(lived, ranOut, unpaid), p.broken(lived, path.Decisions)
	for _, a := range p.accountsAt(lived) {
		path.Balances = append(path.Balances, a.Values)
	}
	var err error
	if path.Baseline, err = s.baseline(path.Returns); err != nil {
		return nil, err
	}
	return path, nil
}

func (p *Policy) lifeOf(lived point, ranOut int, unpaid []int) Life {
	spending := maps.Clone(p.opening)
	spending[p.c] = lived[p.c]
	life := Life{
		Consumption: slices.Clone(lived[p.c]), Wealth: lived[p.w], RanOut: ranOut, Unpaid: unpaid,
		Utility: p.utilityOf(lived), SpendingUtility: p.utilityOf(spending),
	}
	for k, essential := range p.essential {
		if essential > 0 && life.Consumption[k] < (1-feasibilityTolerance)*essential {
			life.BelowEssentials = append(life.BelowEssentials, k)
		}
	}
	return life
}

func (s *Simulator) returns(number int) [][]float64 {
	random, periods := market.Random(s.scenario.Seed, number), s.policy.periods
	if s.scenario.History != nil {
		return market.History{Rows: s.scenario.History, PerPeriod: s.scenario.RowsPerPeriod, Block: s.scenario.Block}.Path(number, periods, random)
	}
	returns := make([][]float64, periods)
	for k, distribution := range s.lognormals {
		returns[k] = distribution.Draw(random)
	}
	return returns
}
