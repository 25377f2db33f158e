package report

import (
	"cmp"
	"encoding/json"
	"math"
	"slices"
	"strconv"

	"github.com/cvxgo/cvxgo/dsl"
	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/seq"
)

// AppendNumber appends v at full precision, or null if it is not finite.
func AppendNumber(b []byte, v float64) []byte {
	switch size := math.Abs(v); {
	case v == 0:
		return append(b, '0')
	case !num.IsFinite(v):
		return append(b, "null"...)
	case size >= 1e-4 && size < 1:
		return appendFraction(b, v)
	case size >= 1 && size < 1e15:
		return strconv.AppendFloat(b, v, 'f', -1, 64)
	}
	return strconv.AppendFloat(b, v, 'e', -1, 64)
}

// appendFraction is strconv's format 'f' for 1e-9 ≤ |v| < 1. That copies digit by
// digit, so it is faster to rearrange the format 'e'.
func appendFraction(b []byte, v float64) []byte {
	if v < 0 {
		b = append(b, '-')
	}
	var room [32]byte
	text := strconv.AppendFloat(room[:0], math.Abs(v), 'e', -1, 64) // d.ddde-0n or de-0n
	end, shift := len(text)-len("e-0n"), int(text[len(text)-1]-'0')
	b = append(append(b, "0.00000000"[:1+shift]...), text[0])
	return append(b, text[min(2, end):end]...)
}

// AppendString appends s as a JSON string.
func AppendString(b []byte, s string) []byte {
	b = append(b, '"')
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			b = append(b, '\\', byte(r))
		case r == '\n':
			b = append(b, `\n`...)
		case isUnsafe(r):
			const hex = "0123456789abcdef"
			b = append(b, '\\', 'u', hex[r>>12&15], hex[r>>8&15], hex[r>>4&15], hex[r&15])
		default:
			b = append(b, string(r)...)
		}
	}
	return append(b, '"')
}

// Number is a float64 that encoding/json writes as [AppendNumber] does.
type Number float64

// MarshalJSON writes null for a number that is not finite.
func (n Number) MarshalJSON() ([]byte, error) { return AppendNumber(nil, float64(n)), nil }

// UnmarshalJSON reads null as NaN.
func (n *Number) UnmarshalJSON(b []byte) error {
	*n = Number(math.NaN())
	return json.Unmarshal(b, (*float64)(n))
}

func appendList[T any](b []byte, items []T, appendItem func([]byte, T) []byte) []byte {
	return append(appendJoined(append(b, '['), items, ", ", appendItem), ']')
}

func appendJoined[T any](b []byte, items []T, separator string, appendItem func([]byte, T) []byte) []byte {
	for i, item := range items {
		if i > 0 {
			b = append(b, separator...)
		}
		b = appendItem(b, item)
	}
	return b
}

func appendNested[T any](b []byte, shape []int, items []T, appendItem func([]byte, T) []byte) []byte {
	switch len(shape) {
	case 0:
		return appendItem(b, items[0])
	case 1:
		return appendList(b, items, appendItem)
	}
	size := len(items) / max(shape[0], 1)
	rows := seq.Make(shape[0], func(i int) []T { return items[i*size : (i+1)*size] })
	return appendList(b, rows, func(b []byte, row []T) []byte { return appendNested(b, shape[1:], row, appendItem) })
}

func appendInt(b []byte, n int) []byte { return strconv.AppendInt(b, int64(n), 10) }

// AppendValue appends the entries of v as nested lists.
func AppendValue(b []byte, v model.Value) []byte {
	switch {
	case v.Ragged != nil:
		return appendList(b, v.Ragged, AppendValue)
	case v.Strings != nil:
		return appendNested(b, v.Shape, v.Strings, AppendString)
	}
	return appendNested(b, v.Shape, v.Numbers, AppendNumber)
}

func appendLabels(b []byte, a model.Value) []byte {
	return appendList(b, a.Labels, func(b []byte, labels []string) []byte {
		if labels == nil {
			return append(b, "null"...)
		}
		return appendList(b, labels, AppendString)
	})
}

func appendKey(b []byte, key string) []byte {
	return append(AppendString(append(b, ",\n "...), key), ": "...)
}

func appendArrays(b []byte, key string, arrays []model.Named, appendArray func([]byte, model.Value) []byte) []byte {
	b = appendJoined(append(appendKey(b, key), '{'), arrays, ",", func(b []byte, a model.Named) []byte {
		b = AppendString(append(b, "\n  "...), a.Name)
		return appendArray(append(b, ": "...), a.Value)
	})
	return append(b, '}')
}

func appendMemberKeys(b []byte, m dsl.ConflictMember) []byte {
	b = AppendString(append(b, `{"name": `...), m.Name)
	b = AppendString(append(b, `, "file": `...), m.File)
	b = appendInt(append(b, `, "line": `...), m.Line)
	return appendList(append(b, `, "index": `...), m.Index, appendInt)
}

func appendMember(b []byte, m dsl.ConflictMember) []byte { return append(appendMemberKeys(b, m), '}') }

func appendMessage(b []byte, m Message) []byte {
	b = AppendString(append(b, `{"file": `...), m.File)
	b = appendInt(append(b, `, "line": `...), m.Line)
	b = appendInt(append(b, `, "column": `...), m.Column)
	return append(AppendString(append(b, `, "message": `...), m.Text), '}')
}

// Field is a further key of a JSON object, with its value already in JSON.
type Field struct {
	Key   string
	Value []byte
}

// Object returns a JSON object of the fields, in their order.
func Object(fields ...Field) []byte {
	return append(appendJoined([]byte{'{'}, fields, ", ", func(b []byte, f Field) []byte {
		return append(append(AppendString(b, f.Key), ": "...), f.Value...)
	}), '}')
}

// MessagesJSON returns a JSON list of errors or notes.
func MessagesJSON(messages []Message) []byte { return appendList(nil, messages, appendMessage) }

// JSON returns the result as one object and a line end.
func (r *Result) JSON(more ...Field) []byte {
	b := AppendString(append(make([]byte, 0, r.textSize()), `{"status": `...), r.Status)
	b = AppendNumber(appendKey(b, "objective"), r.Objective)
	if r.Status == StatusError {
		b = appendList(appendKey(b, "errors"), r.Errors, appendMessage)
	}
	if r.Status == StatusInfeasible {
		b = appendConflict(b, cmp.Or(r.Conflict, &Conflict{}))
	}
	if r.Status == StatusUnbounded {
		b = appendArrays(b, "ray", r.Ray, AppendValue)
	}
	b = appendArrays(b, "variables", r.Variables, AppendValue)
	b = appendArrays(b, "outputs", r.Outputs, AppendValue)
	b = appendArrays(b, "duals", r.Duals, AppendValue)
	b = appendArrays(b, "labels", r.labelled(), appendLabels)
	if len(r.Notes) > 0 {
		b = appendList(appendKey(b, "notes"), r.Notes, appendMessage)
	}
	b = append(appendKey(b, "stats"), r.statsJSON()...)
	for _, f := range more {
		b = append(appendKey(b, f.Key), f.Value...)
	}
	return append(b, "}\n"...)
}

func appendConflict(b []byte, c *Conflict) []byte {
	b = appendList(appendKey(b, "conflict"), c.Members, appendMember)
	b = strconv.AppendBool(appendKey(b, "conflict_minimal"), c.Minimal)
	if c.RestsOnIntegrality {
		b = append(appendKey(b, "conflict_integrality"), "true"...)
	}
	if c.Remedy != nil {
		b = appendMemberKeys(appendKey(b, "give"), c.Remedy.Member)
		b = AppendNumber(append(b, `, "amount": `...), c.Remedy.Amount)
		b = append(strconv.AppendBool(append(b, `, "suffices": `...), c.Remedy.Suffices), '}')
	}
	return b
}

// labelled lists the arrays that have labels, each name once.
func (r *Result) labelled() []model.Named {
	seen := map[string]bool{}
	return slices.DeleteFunc(slices.Concat(r.Variables, r.Ray, r.Outputs, r.Duals), func(a model.Named) bool {
		again := seen[a.Name]
		seen[a.Name] = true
		return again || !slices.ContainsFunc(a.Labels, func(labels []string) bool { return labels != nil })
	})
}

func (r *Result) statsJSON() []byte {
	s := r.Stats
	number := func(key string, v float64) Field { return Field{key, AppendNumber(nil, v)} }
	fields := []Field{number("iterations", float64(s.Iterations)),
		number("compile_seconds", s.CompileTime.Seconds()), number("solve_seconds", s.SolveTime.Seconds()),
		number("primal_residual", s.PrimalResidual), number("dual_residual", s.DualResidual), number("gap", s.Gap),
		number("conflict_seconds", s.ConflictTime.Seconds()), number("conflict_solves", float64(r.conflictSolves()))}
	if s.Integers > 0 {
		fields = append(fields, number("bound", s.Bound), number("nodes", float64(s.Nodes)))
	}
	return Object(fields...)
}

// Stopped returns a result that has a status and no point.
func Stopped(status string, errors ...Message) *Result {
	nan := math.NaN()
	return &Result{Status: status, Objective: nan, Errors: errors, Stats: dsl.Stats{PrimalResidual: nan, DualResidual: nan, Gap: nan}}
}
