package data

// lineTraits is what a line of a table shows besides its cells.
type lineTraits struct {
	line int
	// afterGap is set if an empty row stands above this one.
	afterGap bool
	// padded is set if a cell starts with a space, as words after a comma do.
	padded bool
	// quoted is set if the first cell is in quotes, and unquotedNumber if some number is not.
	quoted, unquotedNumber bool
}

// record is a line as it comes from a file.
type record struct {
	cells []cell
	lineTraits
}

// extent counts the cells up to the last one that is not blank.
func (r *record) extent() int {
	n := len(r.cells)
	for n > 0 && r.cells[n-1].kind == blankCell {
		n--
	}
	return n
}

// row is a line of a grid that has something in it.
type row struct {
	grid  *grid
	index int
	// width counts all its cells, and extent those up to the last that is not blank.
	width, extent int
	lineTraits
}

func (r *row) kind(j int) cellKind { return r.grid.form(r.index, j).kind() }

func (r *row) at(j int) cell { return r.grid.cell(r.index, j) }

// word is the text of a cell that is not a number.
func (r *row) word(j int) string {
	if r.kind(j) == numberCell {
		return ""
	}
	return r.at(j).text
}

// lead is the word in the first column of the grid.
func (r *row) lead() string { return r.word(r.grid.left) }

// isAlone reports a row with nothing beyond the first column of the grid.
func (r *row) isAlone() bool { return r.extent == r.grid.left+1 }

// first returns the first column that is not blank.
func (r *row) first() int {
	j := r.grid.left
	for r.kind(j) == blankCell {
		j++
	}
	return j
}

// cells yields those that are not blank.
func (r *row) cells(yield func(j int, c cell) bool) {
	for j := r.grid.left; j < r.extent; j++ {
		if r.kind(j) != blankCell && !yield(j, r.at(j)) {
			return
		}
	}
}

// has reports whether a cell in the columns from..to-1 is of a kind.
func (r *row) has(kind cellKind, from, to int) bool {
	for j := from; j < min(to, r.extent); j++ {
		if r.kind(j) == kind {
			return true
		}
	}
	return false
}

func (r *row) hasNumbers() bool { return r.has(numberCell, 0, r.extent) }

// repeats reports whether two rows have the same cells.
func (r *row) repeats(other *row) bool {
	for j := range r.extent {
		if r.kind(j) != other.kind(j) || r.at(j).text != other.at(j).text {
			return false
		}
	}
	return r.extent == other.extent
}
