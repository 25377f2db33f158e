// Package matrixmarket reads the Matrix Market exchange formats (Boisvert, Pozo and Remington, 1996).
package matrixmarket

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/clip"
	"github.com/cvxgo/cvxgo/internal/memory"
	"github.com/cvxgo/cvxgo/internal/textfile"
)

// Error is a fault in a file. Line counts from 1, and is 0 if the fault concerns the whole file.
type Error struct {
	Line int
	Err  error
}

func (e *Error) Error() string { return e.Err.Error() }
func (e *Error) Unwrap() error { return e.Err }

type reader struct {
	header
	rest   string
	line   int
	fields []string
	shape  array.Shape
	// rows and columns are those of the shape, where a vector is one column. count is the number of entries that are listed.
	rows, columns, count int
}

// Read returns the matrix or vector in a file, which may be packed with gzip to at most maxBytes.
// What it allocates follows the length of the file, whatever sizes that declares. Its error is an [*Error].
func Read(content []byte, maxBytes int64) (array.Array, error) {
	a, err := read(content, maxBytes)
	if _, isPlaced := errors.AsType[*Error](err); err != nil && !isPlaced {
		err = &Error{Err: err}
	}
	return a, err
}

func read(content []byte, maxBytes int64) (array.Array, error) {
	content, err := textfile.Unpack(content, maxBytes)
	if err != nil {
		return array.Array{}, err
	}
	text, err := textfile.Decode(content)
	if err != nil {
		return array.Array{}, err
	}
	r := &reader{rest: textfile.Unfence(text)}
	if err := r.readHeader(); err != nil {
		return array.Array{}, err
	}
	if err := r.readSizes(); err != nil {
		return array.Array{}, err
	}
	if r.isArray {
		return r.readArray()
	}
	return r.readCoordinates()
}

func (r *reader) errorf(format string, args ...any) error {
	return &Error{r.line, fmt.Errorf(format, args...)}
}

func quote(field string) string {
	const most = 40
	return strconv.Quote(clip.After(field, most))
}

// mostFields is one more than any line has.
const mostFields = 6

// nextLine splits the next line that is not blank, and reports whether there is one.
func (r *reader) nextLine() bool {
	for r.fields = r.fields[:0]; len(r.fields) == 0 && r.rest != ""; r.line++ {
		var line string
		line, r.rest, _ = strings.Cut(r.rest, "\n")
		for field := range strings.FieldsSeq(line) {
			if field[0] == '%' && len(r.fields) > 0 || len(r.fields) == mostFields {
				break
			}
			r.fields = append(r.fields, field)
		}
	}
	return len(r.fields) > 0
}

// next is nextLine, past any comments.
func (r *reader) next() bool {
	for r.nextLine() {
		if r.fields[0][0] != '%' {
			return true
		}
	}
	return false
}

func (r *reader) readSizes() error {
	names := []string{"rows", "columns", "entries"}
	if r.isVector {
		names = []string{"rows", "entries"}
	}
	if r.isArray {
		names = names[:len(names)-1]
	}
	if !r.next() || len(r.fields) != len(names) {
		return r.errorf("the line after the comments must give the numbers of %s", strings.Join(names, ", "))
	}
	sizes := make([]int, len(names))
	for i, field := range r.fields {
		n, ok := whole(field)
		if !ok || n < 0 || n > float64(array.NoLimit) {
			return r.errorf("the number of %s must be an integer from 0 to %d, but is %s", names[i], array.NoLimit, quote(field))
		}
		sizes[i] = int(n)
	}
	dims := sizes
	if !r.isArray {
		dims, r.count = sizes[:len(sizes)-1], sizes[len(sizes)-1]
	}
	var err error
	if r.shape, err = array.NoLimit.SparseShape(dims...); err != nil {
		return r.errorf("%w", err)
	}
	if r.rows, r.columns = dims[0], 1; !r.isVector {
		r.columns = dims[1]
	}
	if r.mirror != 0 && r.rows != r.columns {
		return r.errorf("only a square matrix has a symmetry, but this one is %d by %d", r.rows, r.columns)
	}
	if r.isArray && r.mirror == 0 {
		r.count = r.shape.Size()
	} else if r.isArray {
		r.count = r.rows * (r.rows + int(r.mirror)) / 2
	}
	if lines := strings.Count(r.rest, "\n") + 1; r.count > lines {
		return r.errorf("this line announces %d entries, one on a line, but fewer lines follow; the file may be cut short", r.count)
	}
	const bytesPerEntry = 32 // a position and a value, and their mirror image
	return memory.Check("reading the file", bytesPerEntry*int64(r.count))
}

// whole reads an integer, which some programs write as 3.0 or 3.0e+00.
func whole(field string) (float64, bool) {
	if n, err := strconv.Atoi(field); err == nil {
		return float64(n), true
	}
	x, err := number(field)
	return x, err == nil && x == math.Trunc(x)
}

// number reads a decimal number, whose exponent may follow a D, as in Fortran.
func number(field string) (float64, error) {
	if strings.ContainsAny(field, "xX_") {
		return 0, strconv.ErrSyntax
	}
	if i := strings.IndexAny(field, "dD"); i >= 0 {
		field = field[:i] + "e" + field[i+1:]
	}
	return strconv.ParseFloat(field, 64)
}

// entry moves to entry k, which has that many indexes, and returns its value.
func (r *reader) entry(k, indexes int) (float64, error) {
	if !r.next() {
		return 0, r.errorf("the file ends after %d of its %d entries; it may be cut short", k, r.count)
	}
	parts := []string{"a row", "a column"}[:indexes]
	if r.isPattern && len(r.fields) == indexes {
		return 1, nil
	} else if r.isPattern {
		return 0, r.errorf("an entry of a pattern is %s and no more; for values, the first line must say real", strings.Join(parts, " and "))
	} else if len(r.fields) != indexes+1 {
		return 0, r.errorf("an entry is one line with %s, separated by spaces", strings.Join(append(parts[:indexes:indexes], "a value"), ", "))
	}
	field := r.fields[indexes]
	switch x, err := number(field); {
	case errors.Is(err, strconv.ErrRange):
		return 0, r.errorf("%s is too large for a number", quote(field))
	case err != nil:
		return 0, r.errorf("%s is not a number", quote(field))
	case r.isInteger && x != math.Trunc(x):
		return 0, r.errorf("%s is not an integer, as the first line says that the entries are", quote(field))
	default:
		return x, nil
	}
}

func (r *reader) end() error {
	if r.next() {
		return r.errorf("the file goes on after the %d entries that its sizes announce", r.count)
	}
	return nil
}

// readArray reads all entries column by column: with a symmetry, only those of the lower triangle.
func (r *reader) readArray() (array.Array, error) {
	a, k := array.Full(r.shape, 0), 0
	for j := 0; k < r.count; j++ {
		first := 0
		if r.mirror > 0 {
			first = j
		} else if r.mirror < 0 {
			first = j + 1
		}
		for i := first; i < r.rows; i, k = i+1, k+1 {
			x, err := r.entry(k, 0)
			if err != nil {
				return array.Array{}, err
			}
			if a.Data[i*r.columns+j] = x; r.mirror != 0 {
				a.Data[j*r.columns+i] = r.mirror*x + 0
			}
		}
	}
	return a, r.end()
}

func (r *reader) index(field int, what string, size int) (int, error) {
	switch n, ok := whole(r.fields[field]); {
	case ok && n == 0:
		return 0, r.errorf("this entry is in %s 0, but in a Matrix Market file rows and columns count from 1", what)
	case !ok || n < 0 || n > float64(size):
		return 0, r.errorf("the %s must be an integer from 1 to %d, but is %s", what, size, quote(r.fields[field]))
	default:
		return int(n) - 1, nil
	}
}

func (r *reader) coordinate(k int) (i, j int, x float64, err error) {
	if x, err = r.entry(k, r.shape.Rank()); err == nil {
		i, err = r.index(0, "row", r.rows)
	}
	if err == nil && !r.isVector {
		j, err = r.index(1, "column", r.columns)
	}
	if err == nil && r.mirror < 0 && i == j && x != 0 {
		err = r.errorf("a skew-symmetric matrix has zeros on its diagonal, but this entry is %g", x)
	}
	return i, j, x, err
}

// readCoordinates adds up the entries at one place, except that a pattern has only ones.
func (r *reader) readCoordinates() (array.Array, error) {
	room := r.count
	if r.mirror != 0 {
		room *= 2
	}
	positions, values, start := make([]int, 0, room), make([]float64, 0, room), *r
	var hasUpper, hasLower bool
	for k := range r.count {
		i, j, x, err := r.coordinate(k)
		if err != nil {
			return array.Array{}, err
		}
		positions, values = append(positions, i*r.columns+j), append(values, x)
		if r.mirror != 0 && i != j {
			positions, values = append(positions, j*r.columns+i), append(values, r.mirror*x)
			hasUpper, hasLower = hasUpper || i < j, hasLower || i > j
		}
	}
	err := r.end()
	if err == nil && hasUpper && hasLower && !r.isPattern {
		err = start.checkOneTriangle()
	}
	if err != nil {
		return array.Array{}, err
	}
	a, err := array.NoLimit.FromEntries(r.shape, positions, values)
	if r.isPattern {
		a = a.Map(func(x float64) float64 { return min(x, 1) })
	}
	return a, err
}

// checkOneTriangle refuses an entry whose mirror image is listed too: the two may be meant as one, or to add up.
func (r *reader) checkOneTriangle() error {
	const bytesPerEntry = 48
	if err := memory.Check("reading the file", bytesPerEntry*int64(r.count)); err != nil {
		return err
	}
	lineOf := map[int]int{}
	for k := range r.count {
		i, j, _, _ := r.coordinate(k)
		if line, found := lineOf[j*r.columns+i]; found && i != j {
			return r.errorf("the first line declares a symmetry, so only one triangle is listed, but this entry mirrors that on line %d; "+
				"if all entries are listed, write general there", line)
		}
		lineOf[i*r.columns+j] = r.line
	}
	return nil
}
