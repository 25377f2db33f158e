package order

import (
	"slices"

	"github.com/cvxgo/cvxgo/internal/phase"
)

// columnWork is the time of a column with some rows below it, in multiplications.
// Each entry also costs its share of the memory traffic in the factorization and in several solves.
func columnWork(rows float64) float64 {
	const perEntry = 150
	return rows * (rows + perEntry)
}

// predictWork adds up the work of the factor's columns.
func predictWork(g *Graph, sequence []int32, within *phase.Phase) (work float64) {
	for _, count := range columnCounts(g, sequence, within) {
		work += columnWork(float64(count - 1))
	}
	return work
}

// columnCounts returns the entries in each column of the factor, diagonal included, in nearly the time of reading g
// (Gilbert, Ng and Peyton, 1994). A row of the factor is a subtree of the elimination tree. It gives +1 to each of
// its entries in g, and −1 to the common ancestor of each two in succession, so a sum over descendants counts it once.
func columnCounts(g *Graph, sequence []int32, within *phase.Phase) []int32 {
	n := int32(len(sequence))
	within.Allocate(int(n), 32)
	position := make([]int32, n)
	for k, i := range sequence {
		position[i] = int32(k)
	}
	parent := eliminationTree(g, sequence, position, within)
	counts, latest, link := make([]int32, n+1), slices.Repeat([]int32{none}, int(n)), slices.Repeat([]int32{none}, int(n))
	for _, j := range postorder(parent) {
		visit := func(row int32) {
			if counts[j]++; latest[row] != none {
				counts[findRoot(link, latest[row])]--
			}
			latest[row] = j
		}
		within.Step(stepsPerVisit * len(g.Neighbours(sequence[j])))
		for _, i := range g.Neighbours(sequence[j]) {
			if position[i] > j {
				visit(position[i])
			}
		}
		visit(j)
		counts[parent[j]] += counts[j] - 1
		link[j] = parent[j]
	}
	return counts[:n]
}

// eliminationTree returns each column's parent, or the number of columns for a root.
func eliminationTree(g *Graph, sequence, position []int32, within *phase.Phase) []int32 {
	n := len(sequence)
	parent, link := slices.Repeat([]int32{int32(n)}, n), slices.Repeat([]int32{none}, n)
	for k := range int32(n) {
		within.Step(stepsPerVisit * len(g.Neighbours(sequence[k])))
		for _, i := range g.Neighbours(sequence[k]) {
			if position[i] > k {
				continue
			}
			if root := findRoot(link, position[i]); root != k {
				parent[root], link[root] = k, k
			}
		}
	}
	return parent
}

func findRoot(link []int32, i int32) int32 {
	root := i
	for link[root] != none {
		root = link[root]
	}
	for i != root {
		i, link[i] = link[i], root
	}
	return root
}

// postorder lists a forest, whose parents follow their children, with each subtree in one piece and its root last.
func postorder(parent []int32) []int32 {
	n := len(parent)
	size, end, sequence := make([]int32, n+1), make([]int32, n+1), make([]int32, n)
	for j, p := range parent {
		size[j]++
		size[p] += size[j]
	}
	end[n] = int32(n)
	for j := n - 1; j >= 0; j-- {
		end[j] = end[parent[j]] - 1
		end[parent[j]] -= size[j]
		sequence[end[j]] = int32(j)
	}
	return sequence
}
