package diagnose

import (
	"slices"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/problem"
)

// EntryNames names the entries of variables that are among some ascending columns of a program.
func EntryNames(maps *problem.Maps, columns []int) (names []string) {
	for _, v := range maps.Variables {
		var entries []string
		for i, j := range maps.Columns(v) {
			if _, found := slices.BinarySearch(columns, j); found {
				entries = append(entries, v.Name()+array.Format(v.Shape().Unravel(i)))
			}
		}
		if len(entries) > 0 && len(entries) == v.Shape().Size() {
			entries = []string{v.Name()}
		}
		names = append(names, entries...)
	}
	return names
}

// DependenceNote says that the solver found the coefficients of these variables nearly dependent, and what to do.
func DependenceNote(names []string) string {
	what := "some of the data"
	if len(names) > 0 {
		what = "the coefficients of " + joinSome(names, ", ")
	}
	return what + " are nearly dependent, which costs digits; centre the data by subtracting a typical value " +
		"from times, dates or coordinates, and leave out a column or an equality that nearly repeats others"
}
