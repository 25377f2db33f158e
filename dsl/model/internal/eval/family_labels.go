package eval

import "github.com/cvxgo/cvxgo/internal/label"

// indexLabels knows the labels behind the indexes of a family's entries.
type indexLabels struct {
	// clauses has, for each for clause, the string that its variable was at each
	// index. That is "" if it was several.
	clauses []map[int]string
	// entryAxes are the labels that all members share.
	entryAxes label.Axes
}

// note records the strings of a member, and returns the number of its for clauses.
func (l *indexLabels) note(member *scope) int {
	if member.parent == nil {
		return 0
	}
	clause := l.note(member.parent)
	if member.role != counter {
		return clause
	}
	if clause == len(l.clauses) {
		l.clauses = append(l.clauses, map[int]string{})
	}
	if v := member.value; v != nil && v.isText() {
		name := v.strs[0]
		if before, seen := l.clauses[clause][member.index]; seen && before != name {
			name = ""
		}
		l.clauses[clause][member.index] = name
	}
	return clause + 1
}

// Label returns the label of an index on an axis, or "".
func (l *indexLabels) Label(axis, index int) string {
	if axis < len(l.clauses) {
		return l.clauses[axis][index]
	}
	if a := l.entryAxes[axis-len(l.clauses)]; a != nil && index < len(a.Names) {
		return a.Names[index]
	}
	return ""
}
