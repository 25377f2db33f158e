package eval

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/cvxgo/cvxgo/dsl/data"
	"github.com/cvxgo/cvxgo/dsl/model/internal/datafile"
	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/diag"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/label"
)

func init() {
	define((*invocation).read, &expr.Atom{Name: "read", Params: "file, columns=, sheet=, range=, table=, oldest_first=false", Labels: label.OfResult,
		Doc: "The numbers of a table or a Matrix Market file as a matrix, or one column by its name, or a list or set of columns. " +
			"The path is relative to the file that says read. An empty cell is NaN. " +
			"sheet, range and table pick a part of the file, and oldest_first sorts the rows by their dates."})
}

// labelSource returns the one source of a file's labels, and passes on its notes.
func (e *Evaluator) labelSource(file *datafile.File) *label.Source {
	if e.labelSources[file.Path] == nil {
		e.labelSources[file.Path] = &label.Source{Name: file.Path}
	}
	if file.Table != nil {
		for _, note := range file.Table.Notes() {
			e.noteOnce(datafile.Fault(note, layers.Fault{}))
		}
	}
	return e.labelSources[file.Path]
}

func (e *Evaluator) noteOnce(note layers.Fault) {
	if !slices.ContainsFunc(e.notes, func(old layers.Fault) bool { return old.Cause == note.Cause && old.Source == note.Source }) {
		e.notes = append(e.notes, note)
	}
}

func placeOf(file *datafile.File) diag.Place { return diag.Place{File: file.Path} }

func (e *Evaluator) noteOrder(file *datafile.File, a *data.Array) {
	if note := file.OrderNote(a); note != "" {
		e.noteOnce(layers.Fault{Source: placeOf(file), Cause: note})
	}
}

// fromArray makes a value of data, whose NaNs remember their cells.
func (e *Evaluator) fromArray(a *data.Array, from *label.Source, preferText bool) (*value, error) {
	shape, err := e.limits.Entries.NewShape(a.Shape...)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", from.Name, err)
	}
	v := numbers(shape, a.Values)
	if a.Texts != nil && (preferText || a.Values == nil) {
		v = texts(shape, a.Texts)
	} else if hasNaN(v) {
		v.Array = e.tagNaNs(v.Array, math.IsNaN, func(entry int) string { return a.Errorf(entry, "there is no number").Error() })
	}
	for i, names := range a.Labels {
		if names != nil {
			v.axes[i] = &label.Axis{Names: names, Source: from}
		}
	}
	v.fromFile = true
	return v, nil
}

func (c *invocation) read() *value {
	name, columns := c.args[0], c.args[1].value
	var expected []string
	switch {
	case !name.isText():
		return c.fail(name.site, "read needs the name of a file in quotes, but %s is %s", name.quoted(), name.describe())
	case columns == nil:
	case columns.kind == textual && columns.Shape.Rank() <= 1:
		expected = columns.strs
	case columns.Shape != array.Of(0):
		return c.fail(c.args[1].site, "read picks columns by their names, but %s is %s; for positions index the table, as in read(file)[:, 2]",
			c.args[1].quoted(), columns.describe())
	}
	path, sorted := c.at.file().Beside(name.strs[0])+c.part(), optional(c, 5, 0, c.number, c.need()) != 0
	if c.failed {
		return nil
	}
	file, err := c.files.Open(c.at.file().Store, path, nil)
	if err == nil && file.Matrix != nil {
		return c.readMatrix(file)
	}
	if _, misread := errors.AsType[*data.Error](err); misread || err == nil && !file.Has(expected) {
		file, err = c.files.Open(c.at.file().Store, path, expected)
	}
	if err == nil && sorted {
		file = file.ByDate()
	}
	var a *data.Array
	if err == nil {
		a, err = readFrom(file, columns, expected)
	}
	var v *value
	if err == nil {
		v, err = c.fromArray(a, c.labelSource(file), false)
	}
	if err != nil {
		return c.report(datafile.Fault(err, c.at.fault("")))
	}
	if columns != nil && !columns.isScalar() {
		// The names as asked for, since the header may differ in letter case.
		if v.axes[1] = columns.ownAxis(); v.axes[1] == nil {
			v.axes[1] = &label.Axis{Names: expected, Source: c.labelSource(file)}
		}
	}
	if sorted {
		return c.oldestFirst(v, file)
	}
	c.noteOrder(file, a)
	return v
}

// part spells the arguments sheet, range and table as they would follow the name of a file.
func (c *invocation) part() string {
	const sheet, cells, table = 2, 3, 4
	part := ""
	for i := sheet; i <= table && !c.failed; i++ {
		switch x := c.args[i]; {
		case !c.has(i):
		case i == table && c.has(cells):
			c.fail(x.site, "read takes a range or a table, but not both")
			c.failed = true
		case x.isText() && i == sheet:
			part = x.strs[0] + "!"
		case x.isText():
			part += x.strs[0]
		case i == table:
			part += strconv.Itoa(optional(c, i, 0, c.integer, "the number of a table"))
		default:
			c.fail(x.site, "%s needs text in quotes, but %s is %s", c.function.Parameters[i].Name, x.quoted(), x.describe())
			c.failed = true
		}
	}
	if part == "" {
		return ""
	}
	return "#" + part
}

func readFrom(file *datafile.File, columns *value, names []string) (*data.Array, error) {
	switch {
	case columns == nil:
		return file.Whole()
	case file.JSON == nil:
		return file.Columns(names, columns.isScalar())
	case !columns.isScalar():
		return nil, errors.New("a JSON file is read whole or by one key; index the result for several")
	}
	if a, err := file.Field(names[0]); a != nil || err != nil {
		return a, err
	}
	return nil, fmt.Errorf("%s has no key %s; %s", file.Path, quote(names[0]), suggestLabel(file.JSON.Keys(), names[0]))
}
