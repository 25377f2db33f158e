package merton

import "slices"

// withoutPlan decides to spend so much and to hold wealth in cash, or in the opening mix if
// there is no cash. The layers' own decisions are 0.
func (p *Policy) withoutPlan(period int, past point, wealth, consumption float64, basis Basis) *Decision {
	plan := p.known(past, period, wealth, 0)
	plan[p.c][period] = consumption
	if p.cash >= 0 {
		plan[p.x][p.cash*p.periods+period] = wealth
	} else if wealth != 0 {
		for i, held := range p.holdings(p.opening, 0) {
			plan[p.x][i*p.periods+period] = wealth * held / p.opening[p.w][0]
		}
	}
	return p.decision(period, plan, basis)
}

func (p *Policy) liveOnIncome(period int, past point) *Decision {
	d := p.withoutPlan(period, past, 0, 0, RanOut)
	d.Consumption, d.Unpaid = max(d.Inflow, 0), max(-d.Inflow, 0)
	d.plan[p.c][period] = d.Consumption
	return d
}

// evenSpread divides total wealth, which includes human capital, over the years left and one more.
func (p *Policy) evenSpread(period int, totalWealth float64) float64 {
	return totalWealth / (p.h*float64(p.periods-period) + 1)
}

// spreadEvenly is the last resort, which [NoPlan] describes.
func (p *Policy) spreadEvenly(period int, known point, basis Basis) *Decision {
	wealth := known[p.w][period]
	return p.withoutPlan(period, known, wealth, p.essential[period]+p.evenSpread(period, wealth+p.capitalAt(known, period)), basis)
}

// means is wealth plus the value of the income to come, with nothing set aside. Only income
// that the model itself counts in human capital can make up for a debt.
func (p *Policy) means(period int, past point, wealth float64) float64 {
	setAside := p.valueOf(difference(p.essential, negativePart(p.fixedInflow)), period)
	return wealth + max(min(p.capitalAt(past, period)+setAside, p.valueOf(positivePart(p.fixedInflow), period)), 0)
}

// cutBack decides when there are means, but fewer than the essentials and known expenses need.
// Those are all cut by one share, and so is the planned consumption where none is essential.
func (p *Policy) cutBack(period int, past point, wealth float64) *Decision {
	wanted := slices.Clone(p.essential)
	for k, essential := range wanted {
		if essential == 0 {
			wanted[k] = p.opening[p.c][k]
		}
	}
	claims := difference(wanted, negativePart(p.fixedInflow))
	atHand := max(wealth, 0)*p.safeGrowth[period]/p.h + max(p.fixedInflow[period], 0)
	share := min(p.means(period, past, wealth)/p.valueOf(claims, period), atHand/claims[period], 1)
	d := p.withoutPlan(period, past, wealth, share*wanted[period], NoPlan)
	d.Unpaid = (1 - share) * max(-p.fixedInflow[period], 0)
	d.Inflow += d.Unpaid
	return d
}
