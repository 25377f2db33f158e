package problem

import (
	"cmp"

	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/solver"
)

// A role says what a column or row of a program stands for, in terms that outlast a change to the problem.
type role struct {
	// owner is a variable's name or a family of constraints.
	owner string
	// cone is that of a row, with no size if it is linear.
	cone cone.Cone
}

// roles returns the role of each column and row.
func (c *Maps) roles() (columns, rows []role) {
	var owners []string
	for k, constraint := range c.problem.Constraints {
		if k > 0 && SameFamily(constraint, c.problem.Constraints[k-1]) {
			owners = append(owners, owners[k-1])
		} else {
			owners = append(owners, cmp.Or(constraint.Name, FamilyKey(constraint)))
		}
	}
	owners = append(owners, "the objective", "the signs")
	columnOwners, rowOwners := c.layout.Owners()
	for _, k := range columnOwners {
		columns = append(columns, role{owner: owners[k]})
	}
	for _, v := range c.Variables {
		name := "var " + v.Name()
		for _, j := range c.Columns(v) {
			if j >= 0 {
				columns[j].owner = name
			}
		}
	}
	for _, k := range c.cones {
		owned := rowOwners[len(rows):][:k.Dim]
		if !isCurved(k) {
			k.Dim = 0
		}
		for _, owner := range owned {
			rows = append(rows, role{owners[owner], k})
		}
	}
	return columns, rows
}

// transfer returns the values that the roles had before, taking like roles in
// order and zero for new ones, and how many it found.
func transfer(roles, before []role, values []float64) (moved []float64, found int) {
	queues := map[role][]float64{}
	for i, r := range before {
		queues[r] = append(queues[r], values[i])
	}
	moved = make([]float64, len(roles))
	for i, r := range roles {
		if queue := queues[r]; len(queue) > 0 {
			moved[i], queues[r], found = queue[0], queue[1:], found+1
		}
	}
	return moved, found
}

// Start maps the optimum of another problem to a warm start for this program. A cone
// is copied whole or is zero, so s and z stay in their cones. It returns nil unless
// more than half the rows and half the columns have a counterpart.
func (c *Compiled) Start(from Answer) *solver.Result {
	if from.Maps == nil || from.Status != solver.Optimal {
		return nil
	}
	if len(from.X) == len(c.Program.Q) && len(from.Z) == len(c.Program.B) {
		return from.Result
	}
	columns, rows := c.roles()
	oldColumns, oldRows := from.roles()
	x, foundColumns := transfer(columns, oldColumns, from.X)
	z, foundRows := transfer(rows, oldRows, from.Z)
	if 2*foundColumns <= len(x) || 2*foundRows <= len(z) {
		return nil
	}
	s, _ := transfer(rows, oldRows, from.S)
	return &solver.Result{Status: solver.Optimal, X: x, S: s, Z: z}
}
