package eval

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/dsl/data"
	"github.com/cvxgo/cvxgo/dsl/model/internal/datafile"
	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/dsl/syntax"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/diag"
	"github.com/cvxgo/cvxgo/internal/nearest"
)

// An Input gives values to params and sets from outside the model's files.
type Input struct {
	// Name is "" for a file that names its own params.
	Name string
	// Text is an expression, or the path of a file if IsFile.
	Text   string
	IsFile bool
	// Bound is a value from Go, in place of Text.
	Bound *data.Array
	// Matrix is a sparse one.
	Matrix *array.Array
	// Err says why a value from Go is malformed.
	Err error
}

type precedence uint8

const (
	byDefault precedence = iota
	byAssignment
	byData
	bySetting
)

// A given is the source of a param's or a set's value: an expression, a file's
// table or JSON, or an array from Go.
type given struct {
	precedence precedence
	// order is the place among the inputs.
	order    int
	at       site
	mentions []*layers.Definition
	// broken means that an error has been told.
	broken bool

	file *datafile.File
	// column is that of a table, or datafile.WholeTable.
	column int
	json   *data.JSON
	array  *data.Array
	matrix *array.Array
}

// isData reports whether a set's default gives way to this.
func (g *given) isData() bool { return g.at.Expr == nil }

// fault returns an error about the given value.
func (g *given) fault(format string, args ...any) layers.Fault {
	switch {
	case g.at.Expr != nil:
		return g.at.fault(format, args...)
	case g.json != nil:
		return datafile.Fault(g.json.Errorf(format, args...), layers.Fault{})
	case g.file != nil:
		return layers.Fault{Source: diag.Place{File: g.file.Path}, Cause: fmt.Sprintf(format, args...)}
	}
	return layers.Fault{Cause: fmt.Sprintf(format, args...)}
}

// source names the given value in a message.
func (g *given) source() string {
	switch {
	case g.file != nil:
		return "the data in " + g.file.Path
	case g.precedence == byDefault:
		return "its default"
	}
	return "the value given"
}

// givenOf returns the strongest source of d's value, or nil.
func (e *Evaluator) givenOf(d *layers.Definition) *given {
	switch a := d.Assignment; {
	case e.givens[d.ID] != nil:
		return e.givens[d.ID]
	case a.Statement != nil:
		return &given{precedence: byAssignment, at: siteOf(a, a.Value), broken: a.Broken}
	case d.Value != nil:
		return &given{at: siteOf(d.Statement, d.Value)}
	}
	return nil
}

func (e *Evaluator) give(d *layers.Definition, g *given) {
	e.inputs++
	if old := e.givens[d.ID]; old == nil || old.precedence <= g.precedence {
		g.order, e.givens[d.ID] = e.inputs, g
	}
}

func (e *Evaluator) bindInputs(inputs []Input) {
	for _, in := range inputs {
		var d *layers.Definition
		if in.Name != "" || !in.IsFile {
			var problem string
			if d, problem = e.receiver(in.Name); d == nil {
				e.rejectInput(layers.Fault{Source: diag.Place{File: in.flag()}, Cause: problem})
				continue
			}
		}
		switch {
		case in.IsFile:
			e.bindFile(d, in.Text)
		case in.Err != nil:
			e.faults = append(e.faults, layers.Fault{Cause: fmt.Sprintf("the value bound to %s is malformed: %v", in.Name, in.Err)})
			e.give(d, &given{precedence: bySetting, broken: true})
		case in.Bound != nil || in.Matrix != nil:
			e.give(d, &given{precedence: bySetting, array: in.Bound, matrix: in.Matrix})
		default:
			at, mentions, faults := e.parseDetached(in.flag(), in.Text)
			e.faults = append(e.faults, faults...)
			e.give(d, &given{precedence: bySetting, at: at, mentions: mentions, broken: len(faults) > 0})
		}
	}
}

func (in Input) flag() string {
	switch {
	case in.IsFile:
		return "--data " + in.Name
	case in.Bound != nil || in.Matrix != nil || in.Err != nil:
		return ""
	}
	return "--set " + in.Name
}

// rejectInput records an input that binds nothing. A param without a value is
// then likely its consequence.
func (e *Evaluator) rejectInput(fault layers.Fault) {
	e.faults, e.inputLost = append(e.faults, fault), true
}

// parseDetached reads an expression that stands in no file.
func (e *Evaluator) parseDetached(name, text string) (site, []*layers.Definition, []layers.Fault) {
	parsed, x := syntax.ParseExpr(text)
	file := &layers.File{File: parsed, Path: name, Store: e.model.Store, Detached: true}
	if x == nil {
		return site{}, nil, file.SyntaxFaults()
	}
	mentions, faults := e.model.Mentions(file, x)
	return site{x, newScope(file, site{})}, mentions, faults
}

// receiver returns the param or set that an outside name means, or why there is none.
func (e *Evaluator) receiver(name string) (*layers.Definition, string) {
	outside := &layers.File{Detached: true}
	switch d := e.model.Lookup(layers.Values, name, outside); {
	case d != nil && (d.IsData() || d.Broken):
		return d, ""
	case d != nil:
		return nil, fmt.Sprintf("%s is %s (%s), and only a param or set takes a value from outside", name, layers.Article(d.Kind()), d.Spot())
	case layers.IsPrivate(name):
		return nil, name + " cannot be given a value from outside, since a name that starts with _ is private to its file"
	}
	names := e.model.DataNames()
	hint := layers.Suggest(name, names)
	if hint == "" && len(names) > 0 {
		hint = "; it has " + layers.Enumerate(names)
	}
	return nil, fmt.Sprintf("the model has no param or set %s%s", name, hint)
}

func (e *Evaluator) bindFile(d *layers.Definition, path string) {
	expected := e.model.DataNames()
	if d != nil {
		expected = []string{d.Label}
	}
	if e.model.Store.FS != nil {
		path = e.model.Store.Join(".", path)
	}
	file, err := e.files.Open(e.model.Store, path, expected)
	switch {
	case err != nil:
		e.rejectInput(datafile.Fault(err, layers.Fault{Source: diag.Place{File: path}}))
		if d != nil {
			e.give(d, &given{precedence: byData, broken: true})
		}
	case d != nil:
		g := &given{precedence: byData, file: file, column: datafile.WholeTable, json: file.JSON, matrix: file.Matrix}
		if g.json != nil && slices.Contains(g.json.Keys(), d.Label) {
			g.json = g.json.Field(d.Label)
		}
		e.give(d, g)
	case file.Matrix != nil:
		e.rejectInput((&given{file: file}).fault("a Matrix Market file names no param; bind it to one with --data NAME=%s", file.Path))
	case file.JSON != nil:
		e.bindKeys(file)
	default:
		e.bindColumns(file)
	}
}

func (e *Evaluator) bindKeys(file *datafile.File) {
	keys := file.JSON.Keys()
	if keys == nil {
		e.rejectInput(datafile.Fault(file.JSON.Errorf("this is not an object keyed by the names of params; to bind it to one param, write --data NAME=%s", file.Path), layers.Fault{}))
	}
	for _, key := range keys {
		field := file.JSON.Field(key)
		if d, problem := e.receiver(key); d != nil {
			e.give(d, &given{precedence: byData, file: file, json: field})
		} else {
			e.rejectInput(datafile.Fault(field.Errorf("%s", problem), layers.Fault{}))
		}
	}
}

func (e *Evaluator) bindColumns(file *datafile.File) {
	whole := &given{file: file}
	names := e.model.DataNames()
	var spare []string
	var sets, params []*layers.Definition
	columns := map[*layers.Definition]int{}
	for j, header := range file.Table.Header() {
		d, err := e.columnReceiver(file.Table, j, names)
		switch {
		case err != nil:
			e.rejectInput(datafile.Fault(err, whole.fault("")))
			return
		case d != nil && d.Word == "set":
			sets, columns[d] = append(sets, d), j
		case d != nil:
			params = append(params, d)
			e.give(d, &given{precedence: byData, file: file, column: j})
		case header != "" && j != file.Table.LabelColumn():
			spare = append(spare, spareColumn(header, names))
		}
	}
	for _, set := range sets {
		// A column of labels only labels the params beside it, and is matched like them.
		if !slices.ContainsFunc(params, func(d *layers.Definition) bool { return e.sizedAxis(d, set) >= 0 }) {
			e.give(set, &given{precedence: byData, file: file, column: columns[set]})
		}
	}
	switch {
	case len(sets)+len(params) > 0 && len(spare) > 0:
		e.notes = append(e.notes, whole.fault("these columns name no param and are not used: %s", layers.Enumerate(spare)))
	case len(sets)+len(params) > 0:
	case len(spare) > 0:
		e.rejectInput(whole.fault("none of the columns %s names a param; rename them, or bind the whole table to one param with --data NAME=%s", layers.Enumerate(spare), file.Path))
	default:
		e.rejectInput(whole.fault("there is no header row to name params; add one, or bind the whole table to one param with --data NAME=%s", file.Path))
	}
}

func spareColumn(header string, names []string) string {
	if match, ok := nearest.Match(header, names); ok {
		return fmt.Sprintf("%s (did you mean %s?)", quote(header), match)
	}
	return quote(header)
}

// columnReceiver returns the param or set that column j names, or nil.
func (e *Evaluator) columnReceiver(t *data.Table, j int, names []string) (*layers.Definition, error) {
	headers := t.Header()
	matches := []string{headers[j]}
	if !slices.Contains(names, headers[j]) {
		matches = slices.DeleteFunc(slices.Clone(names), func(name string) bool {
			return !strings.EqualFold(name, headers[j]) || slices.Contains(headers, name)
		})
	}
	switch len(matches) {
	case 0:
		return nil, nil
	case 1:
		d, _ := e.receiver(matches[0])
		_, err := t.Find(matches[0])
		return d, err
	}
	return nil, fmt.Errorf("the column %s could mean %s; spell it exactly as one of them", quote(headers[j]), strings.Join(matches, " or "))
}
