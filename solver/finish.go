package solver

import (
	"fmt"

	"github.com/cvxgo/cvxgo/solver/internal/ipm"
	"github.com/cvxgo/cvxgo/solver/internal/knob"
)

var finishK = knob.F("FINISH", 8)

func (a *attempt) finish(p ipm.Progress) *Result {
	m := a.method
	centered, last := 0, 1e300
	for range int(finishK) {
		if a.limitReached() != 0 || !m.Prepare() {
			break
		}
		distance := m.Distance(1e-3 * p.SizeX)
		a.note(fmt.Sprint("distance ", distance))
		if distance < 1e-7 || centered == 0 && distance > last/2 {
			break
		}
		if centered < 2 {
			if centered == 0 {
				last = distance
			}
			a.step = m.Center()
			centered++
		} else {
			a.step = m.Advance()
			centered = 0
		}
		a.iterations++
		if p = a.measure(); !(a.roughError(&p) <= a.settings.Tolerance) {
			break
		}
		a.keep(&p)
	}
	a.judgeKept()
	return a.best
}
