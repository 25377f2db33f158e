package expr

import "github.com/cvxgo/cvxgo/internal/array"

// Within gives a new leaf the limit of its model, and returns it. Whatever is built
// on the leaf inherits the limit, so that models in one process may differ in it.
func (n *Node) Within(limit array.Limit) *Node {
	n.limit = limit
	return n
}

// LimitOf returns the limit on an array that is made from the nodes.
func LimitOf(nodes ...*Node) (limit array.Limit) {
	for _, n := range nodes {
		limit = max(limit, n.limit)
	}
	return limit
}
