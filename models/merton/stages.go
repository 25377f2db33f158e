package merton

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/replan"
)

// A stage orders what becomes known: wealth at the start of period k, then the
// decisions of period k, then wealth at the start of period k + 1.
type stage int

const (
	// always is the stage of a constant.
	always stage = -1
	// never is the stage of a variable that belongs to no period, and is chosen afresh in each plan.
	never stage = math.MaxInt32
)

func wealthStage(k int) stage   { return stage(2 * k) }
func decisionStage(k int) stage { return stage(2*k + 1) }
func (s stage) period() int     { return int(s) / 2 }

// accountsForMoney tells the constraints that are never relaxed.
func accountsForMoney(name string) bool {
	return name == "start" || name == "dynamics" || strings.HasPrefix(name, "merton_")
}

// A rule is a constraint statement that may be relaxed when no plan can keep it.
type rule struct {
	model.Constraint
	// words is the first sentence of its comment.
	words string
	// reads has the variables in it.
	reads map[dsl.Expr]bool
	// timing is by part, and then by entry.
	timing [][]timing
}

// timing places an entry of a constraint in time.
type timing struct {
	// latest is the last stage that it reads, apart from never.
	latest stage
	// timeless says that it reads a variable that is never settled.
	timeless bool
}

// settledBy reports whether nothing is left to decide once the stage is known.
func (t timing) settledBy(known stage) bool { return t.latest <= known && !t.timeless }

func (r *rule) label() string {
	if r.Name != "" {
		return r.Name
	}
	return fmt.Sprintf("%s:%d", filepath.Base(r.File), r.Line)
}

func (hh *household) readConstraints() error {
	var dynamics, start []dsl.Constraint
	words := map[string]string{}
	for _, d := range hh.definitions {
		if d.Kind == "constraint" {
			words[d.Name] = firstSentence(d.Doc)
		}
	}
	for _, c := range hh.instance.Constraints() {
		switch c.Name {
		case "dynamics":
			dynamics = c.Parts
		case "start":
			start = c.Parts
		}
		if accountsForMoney(c.Name) {
			hh.hardConstraints = append(hh.hardConstraints, c.Parts...)
		} else if c.Entries > 0 {
			hh.rules = append(hh.rules, &rule{Constraint: c, words: words[c.Name], reads: map[dsl.Expr]bool{}})
		}
	}
	if len(start) != 1 || len(dynamics) == 0 || size(dynamics[0].Shape()) == 0 {
		return errors.New("a plan needs the constraints start and dynamics of merton/base.cvx, which this model drops")
	}
	hh.start, hh.dynamics = start[0], dynamics
	hh.stageVariables()
	hh.stageRules()
	return nil
}

// stageVariables reads the period of an entry from its variable's time axis. Any
// variable of a user's is also settled once money has changed hands on account of
// it, as with an annuity that is bought today.
func (hh *household) stageVariables() {
	hh.stages = map[dsl.Expr][]stage{}
	for _, v := range hh.instance.Variables() {
		hh.stages[v.Expr] = hh.stagesByAxis(v)
	}
	// The dynamics of period k end at w[k + 1], however they are written or split into parts.
	uses, period := slices.Collect(replan.Uses[dsl.Expr](hh.dynamics...)), map[[2]int]int{}
	for _, use := range uses {
		if row := [2]int{use.Constraint, use.Entry}; use.Variable == hh.w {
			period[row] = max(period[row], use.Index-1)
		}
	}
	for _, use := range uses {
		if !hh.isBase(use.Variable) {
			settled := &hh.stages[use.Variable][use.Index]
			*settled = min(*settled, decisionStage(period[[2]int{use.Constraint, use.Entry}]))
		}
	}
	for _, s := range append([]state{{variable: hh.w}}, hh.states...) {
		for i := range hh.stages[s.variable] {
			hh.stages[s.variable][i] = wealthStage(i % (hh.periods + 1))
		}
	}
}

// stagesByAxis takes for time the last axis without labels that has K or K + 1 entries.
func (hh *household) stagesByAxis(v model.Variable) []stage {
	stages, stride := slices.Repeat([]stage{never}, size(v.Shape)), 1
	for axis, length := range slices.Backward(v.Shape) {
		if (v.Labels == nil || v.Labels[axis] == nil) && (length == hh.periods || length == hh.periods+1) {
			for i := range stages {
				stages[i] = decisionStage(i / stride % length)
			}
			break
		}
		stride *= length
	}
	return stages
}

func (hh *household) stageRules() {
	var parts []dsl.Constraint
	var timings [][]timing
	var owners []*rule
	for _, r := range hh.rules {
		for _, part := range r.Parts {
			owners = append(owners, r)
			r.timing = append(r.timing, slices.Repeat([]timing{{latest: always}}, size(part.Shape())))
		}
		parts, timings = append(parts, r.Parts...), append(timings, r.timing...)
	}
	for use := range replan.Uses[dsl.Expr](parts...) {
		owners[use.Constraint].reads[use.Variable] = true
		t := &timings[use.Constraint][use.Entry]
		if read := hh.stages[use.Variable][use.Index]; read == never {
			t.timeless = true
		} else {
			t.latest = max(t.latest, read)
		}
	}
}

// isGoal reports whether a rule is about what the household spends or has, rather than how it gets there.
func (hh *household) isGoal(r *rule) bool {
	for v := range r.reads {
		if v != hh.c && v != hh.w && !hh.insurance[v] {
			return false
		}
	}
	return r.reads[hh.c] || r.reads[hh.w]
}

// without returns the problem less one rule.
func (hh *household) without(dropped *rule) *dsl.Problem {
	problem := dsl.Maximize(hh.utility).SubjectTo(hh.hardConstraints...)
	for _, r := range hh.rules {
		if r != dropped {
			problem = problem.SubjectTo(r.Parts...)
		}
	}
	return problem
}

func size(shape []int) int { return array.Of(shape...).Size() }
