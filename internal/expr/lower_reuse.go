package expr

import (
	"slices"

	"github.com/cvxgo/cvxgo/canon"
)

// A long form that is needed often gets an auxiliary variable and an equality (a tie), so that the
// program grows as the model does. A tie costs a row and a column, and stops terms
// from merging, so forms that are short or seldom needed are copied.
const (
	// longForm is the most terms of a form that is always copied, and the most
	// copies that a broadcast makes of a longer one, as in x − mean(x).
	longForm = 16
	// mostCopies is how often a long form is copied by indexing or by uses of its array.
	mostCopies = 8
	// longestReused is the most terms of a scalar that is used twice, like a
	// running total, and of an entry at the end of a long chain.
	longestReused = 32
	// deepestChain is the most shared nodes that are written out in terms of one
	// another, like the states of x ← Ax + Bu.
	deepestChain = 8
)

// lowered is what is remembered of a shared node.
type lowered struct {
	rows []canon.Affine
	// chain counts the shared nodes on the longest path down to a variable or a tie.
	chain int
}

// formID tells forms apart without reading their terms, which never change.
type formID struct {
	first    *canon.Term
	length   int
	constant float64
}

func idOf(a canon.Affine) formID { return formID{&a.Terms[0], len(a.Terms), a.Const} }

// usage counts the copies of a long form, and has its column once it is tied.
type usage struct {
	copies int
	column canon.Affine
}

// rowsOf is [Lowerer.Rows] with no copy counted. It reports whether others may ask for the same forms.
func (l *Lowerer) rowsOf(n *Node) (rows []canon.Affine, shared bool) {
	// Each use of a name may have its own alias, which must not cost a copy.
	for ; n.op == opAlias; n = n.a {
		shared = shared || l.shared(n)
	}
	if !shared && !l.shared(n) && n.op != opVariable {
		return descend(&l.depth, (*Lowerer).lower, l, n), false
	}
	known, ok := l.memo[n]
	switch {
	case !ok:
		known = l.lowerShared(n)
		l.memo[n] = known
	case len(known.rows) == 1 && n.curv == Affine && len(known.rows[0].Terms) > longestReused:
		known = lowered{rows: l.tie(known.rows, longestReused)}
		l.memo[n] = known
	}
	l.chain = max(l.chain, known.chain)
	return known.rows, n.op != opVariable
}

func (l *Lowerer) lowerShared(n *Node) lowered {
	outer := l.chain
	l.chain = 0
	known := lowered{rows: descend(&l.depth, (*Lowerer).lower, l, n)}
	if n.op != opVariable {
		known.chain = l.chain + 1
	}
	l.chain = outer
	if known.chain > deepestChain && l.mayTie(n) && hasLonger(known.rows, longestReused) {
		return lowered{rows: l.tie(known.rows, longestReused)}
	}
	return known
}

// mayTie leaves the functions of an objective in sight, where its squares and powers are looked for.
func (l *Lowerer) mayTie(n *Node) bool { return n.curv == Affine || !l.inObjective }

func hasLonger(rows []canon.Affine, longest int) bool {
	return slices.ContainsFunc(rows, func(a canon.Affine) bool { return len(a.Terms) > longest })
}

// reuse counts a copy of each of some entries of n, and replaces by columns those
// that have been copied too often.
func (l *Lowerer) reuse(n *Node, all, entries []canon.Affine) []canon.Affine {
	if !l.mayTie(n) || !hasLonger(entries, longForm) {
		return entries
	}
	often := false
	for _, a := range entries {
		if len(a.Terms) > longForm {
			u := l.usages[idOf(a)]
			u.copies++
			l.usages[idOf(a)], often = u, often || u.copies > mostCopies
		}
	}
	if !often || l.inSum && l.isTall(n.bare(), all) {
		return entries
	}
	entries = slices.Clone(entries)
	for i, a := range entries {
		if len(a.Terms) <= longForm {
			continue
		}
		if u := l.usages[idOf(a)]; u.copies > mostCopies {
			if !hasTerms(u.column) {
				u.column = l.Builder.Tie(a)
				l.usages[idOf(a)] = u
			}
			entries[i] = u.column
		}
	}
	return entries
}

// isTall reports whether an array has more entries than they have columns. A sum
// of them is then shorter as it is than over ties.
func (l *Lowerer) isTall(n *Node, rows []canon.Affine) bool {
	tall, ok := l.tall[n]
	if !ok {
		tall = countColumns(rows) < len(rows)
		l.tall[n] = tall
	}
	return tall
}

func countColumns(rows []canon.Affine) int {
	columns := map[int32]bool{}
	for _, a := range rows {
		for _, t := range a.Terms {
			columns[t.Col] = true
		}
	}
	return len(columns)
}

// summands is [Lowerer.Rows] for an operand whose entries are added up.
func (l *Lowerer) summands(n *Node) []canon.Affine {
	outer := l.inSum
	l.inSum = true
	rows := l.Rows(n)
	l.inSum = outer
	return rows
}

// Repeated returns what to write in place of a form that goes into that many rows.
func Repeated(b *canon.Builder, a canon.Affine, copies int) canon.Affine {
	if copies > longForm && len(b.Expand(a).Terms) > longForm {
		return b.Tie(a)
	}
	return a
}

// tie replaces each form with more terms than longest by a column.
func (l *Lowerer) tie(rows []canon.Affine, longest int) []canon.Affine {
	return tieLonger(l.Builder, rows, longest)
}

func tieLonger(b *canon.Builder, rows []canon.Affine, longest int) []canon.Affine {
	tied := make([]canon.Affine, len(rows))
	for i, row := range rows {
		if tied[i] = row; len(row.Terms) > longest {
			tied[i] = b.Tie(row)
		}
	}
	return tied
}

// perspective ties a long scale, which takes the place of the constant in every row.
func (l *Lowerer) perspective(scale *Node) *canon.Perspective {
	s := l.Scalar(scale)
	if len(s.Terms) > longestReused {
		s = l.Builder.Tie(s)
	}
	return l.Builder.Perspective(s)
}
