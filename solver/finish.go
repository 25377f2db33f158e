package solver

import (
	"fmt"
	"math"

	"github.com/cvxgo/cvxgo/solver/internal/ipm"
	"github.com/cvxgo/cvxgo/solver/internal/knob"
)

var finishK = knob.F("FINISH", 12)
var distanceFloor = knob.F("DF", 0.01)
var distanceGoal = knob.F("DG", 10)
var failures = int(knob.F("FAILS", 2))

// remaining estimates how far x still is from the optimum, after the last step.
func (a *attempt) remaining() float64 {
	shrink := 1 - a.step.Alpha*(1-a.step.Sigma)
	if a.isCurved || len(a.reduced.P.Values) > 0 {
		shrink = max(shrink, math.Sqrt(a.step.Shortfall))
	}
	return a.distance * shrink
}

func (a *attempt) finish(p ipm.Progress) *Result {
	failed := 0
	for range int(finishK) {
		a.note(fmt.Sprint("distance ", a.distance, a.remaining(), a.step.Shortfall))
		before := a.distance
		if a.remaining() <= distanceGoal*a.settings.Tolerance || a.limitReached() != 0 || !a.advance() {
			break
		}
		if p = a.measure(); !(a.roughError(&p) <= a.settings.Tolerance) {
			break
		}
		a.keep(&p)
		if a.distance > 0.7*before || a.step.Alpha < 0.5 {
			if failed++; failed == failures {
				break
			}
		}
	}
	a.judgeKept()
	return a.best
}
