package model

import (
	_ "github.com/cvxgo/cvxgo/dsl/internal/replanner" // sets the other functions of replan
	"github.com/cvxgo/cvxgo/internal/replan"
)

func init() { replan.Used = func(in replan.Instance) []string { return in.(*Instance).used() } }

func (in *Instance) used() []string {
	in.mu.Lock()
	defer in.mu.Unlock()
	return in.evaluator.Used()
}
