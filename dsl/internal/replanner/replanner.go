// Package replanner implements the functions that package replan declares.
package replanner

import "github.com/cvxgo/cvxgo/internal/replan"

func init() {
	replan.Uses, replan.Shift, replan.NewPoint, replan.WithFixed = uses, shift, newPoint, withFixed
}
