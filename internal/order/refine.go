package order

import "github.com/cvxgo/cvxgo/internal/phase"

// separator is the side of the nodes between the sides 0 and 1.
const separator = 2

// refiner improves a separator by the moves of Fiduccia and Mattheyses (1982), in their form for nodes (Ashcraft and Liu,
// 1994). A node leaves the separator for one side, and its neighbours on the other side enter it. A pass makes the best
// moves towards one side, even while they lose, and then takes back those after the best state.
type refiner struct {
	*level
	weights [3]int32
	gain    []int32 // of moving a node of the separator
	heap    []move
	undo    []int32 // nodes that left the separator, and the complements of those that entered it
	place   []int32
}

// move is out of date if its node has another gain by now.
type move struct{ gain, age, node int32 }

func (m move) isBefore(other move) bool {
	return m.gain > other.gain || m.gain == other.gain && m.age > other.age
}

// cost is the separator's weight, raised as the sides grow uneven.
func (r *refiner) cost() float64 {
	a, b := float64(r.weights[0])+0.5, float64(r.weights[1])+0.5
	return (float64(r.weights[separator]) + 1) * (1 + (a-b)*(a-b)/(4*a*b))
}

func (r *refiner) refine(l *level, within *phase.Phase) (cost float64) {
	const mostPasses = 10
	r.level, r.weights, r.gain = l, [3]int32{}, resized(r.gain, l.Nodes())
	for i, side := range l.sides {
		r.weights[side] += l.weight[i]
	}
	to := uint8(0)
	if r.weights[1] < r.weights[0] {
		to = 1
	}
	for passes, failed := 0, 0; passes < mostPasses && failed < 2; passes, to = passes+1, 1-to {
		within.Step(len(l.Adjacent))
		if failed++; r.pass(to) {
			failed = 0
		}
	}
	return r.cost()
}

// pass reports whether it lowered the cost.
func (r *refiner) pass(to uint8) bool {
	r.heap, r.undo = r.heap[:0], r.undo[:0]
	for i, side := range r.sides {
		if side == separator {
			r.measure(int32(i), 1-to)
		}
	}
	const lossesPerNode, mostLosses = 3, 400
	limit := min(lossesPerNode*len(r.heap), mostLosses)
	least, best, kept := r.cost(), r.weights, 0
	for losses := 0; len(r.heap) > 0 && losses < limit; {
		m := r.pop()
		if r.sides[m.node] != separator || r.gain[m.node] != m.gain {
			continue
		}
		r.move(m.node, to)
		losses++
		if cost := r.cost(); cost < least {
			least, best, kept, losses = cost, r.weights, len(r.undo), 0
		} else if cost > 2*least {
			break
		}
	}
	for k := len(r.undo) - 1; k >= kept; k-- {
		if i := r.undo[k]; i >= 0 {
			r.sides[i] = separator
		} else {
			r.sides[^i] = 1 - to
		}
	}
	r.weights = best
	return kept > 0
}

func (r *refiner) measure(i int32, from uint8) {
	gain := r.weight[i]
	for _, j := range r.Neighbours(i) {
		if r.sides[j] == from {
			gain -= r.weight[j]
		}
	}
	r.push(i, gain)
}

func (r *refiner) move(i int32, to uint8) {
	from, sides := 1-to, r.sides
	sides[i], r.undo = to, append(r.undo, i)
	r.weights[separator] -= r.weight[i]
	r.weights[to] += r.weight[i]
	for _, j := range r.Neighbours(i) {
		if sides[j] != from {
			continue
		}
		weight := r.weight[j]
		sides[j], r.undo = separator, append(r.undo, ^j)
		r.weights[from] -= weight
		r.weights[separator] += weight
		gain := weight
		for _, k := range r.Neighbours(j) {
			switch sides[k] {
			case from:
				gain -= r.weight[k]
			case separator:
				r.push(k, r.gain[k]+weight)
			}
		}
		r.push(j, gain)
	}
}

func (r *refiner) push(i, gain int32) {
	m, at := move{gain, int32(len(r.undo)), i}, len(r.heap)
	r.gain[i], r.heap = gain, append(r.heap, m)
	for ; at > 0 && m.isBefore(r.heap[(at-1)/2]); at = (at - 1) / 2 {
		r.heap[at] = r.heap[(at-1)/2]
	}
	r.heap[at] = m
}

func (r *refiner) pop() move {
	heap := r.heap
	top, last, at := heap[0], heap[len(heap)-1], 0
	r.heap = heap[:len(heap)-1]
	for child := 1; child < len(r.heap); at, child = child, 2*child+1 {
		if heap[child+1].isBefore(heap[child]) {
			child++
		}
		if !heap[child].isBefore(last) {
			break
		}
		heap[at] = heap[child]
	}
	heap[at] = last
	return top
}
