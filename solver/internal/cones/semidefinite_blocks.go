package cones

import (
	"github.com/cvxgo/cvxgo/cone"
	"github.com/cvxgo/cvxgo/internal/svec"
)

// Factors returns the rows of each cone of c's kind that c is the product of, given which rows are
// always zero. Those between the factors are left out. It returns nil if c does not fall apart.
// A matrix does so into the connected parts of its pattern.
func Factors(c cone.Cone, isZero func(row int) bool) (factors [][]int) {
	if c.Kind != cone.Semidefinite {
		return nil
	}
	n, _ := svec.Order(c.Dim)
	parent, parts := make([]int, n), n
	root := func(i int) int {
		for ; parent[i] != i; i = parent[i] {
			parent[i] = parent[parent[i]]
		}
		return i
	}
	for i := range parent {
		parent[i] = i
	}
	for j := 0; j < n && parts > 1; j++ {
		for i := j + 1; i < n; i++ {
			if !isZero(svec.Index(n, i, j)) && root(i) != root(j) {
				parent[root(i)], parts = root(j), parts-1
			}
		}
	}
	if parts == 1 {
		return nil
	}
	members := make([][]int, n)
	for i := range n {
		members[root(i)] = append(members[root(i)], i)
	}
	for _, indexes := range members {
		var rows []int
		for k, j := range indexes {
			for _, i := range indexes[k:] {
				rows = append(rows, svec.Index(n, i, j))
			}
		}
		if rows != nil {
			factors = append(factors, rows)
		}
	}
	return factors
}
