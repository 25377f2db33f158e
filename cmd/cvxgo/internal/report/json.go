package report

import (
	"encoding/json"
	"math"
	"slices"
	"strconv"

	"github.com/cvxgo/cvxgo/internal/num"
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
	b = append(b, '[')
	for i, item := range items {
		if i > 0 {
			b = append(b, ", "...)
		}
		b = appendItem(b, item)
	}
	return append(b, ']')
}

func appendNested[T any](b []byte, shape []int, items []T, appendItem func([]byte, T) []byte) []byte {
	switch len(shape) {
	case 0:
		return appendItem(b, items[0])
	case 1:
		return appendList(b, items, appendItem)
	}
	b = append(b, '[')
	for i := range shape[0] {
		if i > 0 {
			b = append(b, ", "...)
		}
		size := len(items) / shape[0]
		b = appendNested(b, shape[1:], items[i*size:(i+1)*size], appendItem)
	}
	return append(b, ']')
}

func appendInt(b []byte, n int) []byte { return strconv.AppendInt(b, int64(n), 10) }

// JSON returns the array's entries as nested lists.
func (a *Array) JSON() []byte { return appendValues(nil, a) }

func appendValues(b []byte, a *Array) []byte {
	if a.Parts != nil {
		return appendList(b, a.Parts, func(b []byte, part Array) []byte { return appendValues(b, &part) })
	}
	if a.Texts != nil {
		return appendNested(b, a.Shape, a.Texts, AppendString)
	}
	return appendNested(b, a.Shape, a.Values, AppendNumber)
}

func appendLabels(b []byte, a *Array) []byte {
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

func appendArrays(b []byte, key string, arrays []Array, appendArray func([]byte, *Array) []byte) []byte {
	b = append(appendKey(b, key), '{')
	for i := range arrays {
		if i > 0 {
			b = append(b, ',')
		}
		b = AppendString(append(b, "\n  "...), arrays[i].Name)
		b = appendArray(append(b, ": "...), &arrays[i])
	}
	return append(b, '}')
}

func appendMemberKeys(b []byte, m Member) []byte {
	b = AppendString(append(b, `{"name": `...), m.Name)
	b = AppendString(append(b, `, "file": `...), m.File)
	b = appendInt(append(b, `, "line": `...), m.Line)
	return appendList(append(b, `, "index": `...), m.Index, appendInt)
}

func appendMember(b []byte, m Member) []byte { return append(appendMemberKeys(b, m), '}') }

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
	b := []byte{'{'}
	for i, f := range fields {
		if i > 0 {
			b = append(b, ", "...)
		}
		b = append(append(AppendString(b, f.Key), ": "...), f.Value...)
	}
	return append(b, '}')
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
		b = appendConflict(b, r.Conflict)
	}
	if r.Status == StatusUnbounded {
		b = appendArrays(b, "ray", r.Ray, appendValues)
	}
	b = appendArrays(b, "variables", r.Variables, appendValues)
	b = appendArrays(b, "outputs", r.Outputs, appendValues)
	b = appendArrays(b, "duals", r.Duals, appendValues)
	b = appendArrays(b, "labels", r.labelled(), appendLabels)
	if len(r.Notes) > 0 {
		b = appendList(appendKey(b, "notes"), r.Notes, appendMessage)
	}
	b = append(appendKey(b, "stats"), r.Stats.json()...)
	for _, f := range more {
		b = append(appendKey(b, f.Key), f.Value...)
	}
	return append(b, "}\n"...)
}

func appendConflict(b []byte, c *Conflict) []byte {
	if c == nil {
		c = &Conflict{}
	}
	b = appendList(appendKey(b, "conflict"), c.Members, appendMember)
	b = strconv.AppendBool(appendKey(b, "conflict_minimal"), c.Minimal)
	if c.Give != nil {
		b = appendMemberKeys(appendKey(b, "give"), c.Give.Member)
		b = AppendNumber(append(b, `, "amount": `...), c.Give.Amount)
		b = append(strconv.AppendBool(append(b, `, "suffices": `...), c.Give.Suffices), '}')
	}
	return b
}

// labelled lists the arrays that have labels, each name once.
func (r *Result) labelled() []Array {
	seen := map[string]bool{}
	return slices.DeleteFunc(slices.Concat(r.Variables, r.Ray, r.Outputs, r.Duals), func(a Array) bool {
		again := seen[a.Name]
		seen[a.Name] = true
		return again || !slices.ContainsFunc(a.Labels, func(labels []string) bool { return labels != nil })
	})
}

func (s Stats) json() []byte {
	number := func(key string, v float64) Field { return Field{key, AppendNumber(nil, v)} }
	return Object(number("iterations", float64(s.Iterations)),
		number("compile_seconds", s.Compile.Seconds()), number("solve_seconds", s.Solve.Seconds()),
		number("primal_residual", s.PrimalResidual), number("dual_residual", s.DualResidual), number("gap", s.Gap),
		number("conflict_seconds", s.Conflict.Seconds()), number("conflict_solves", float64(s.ConflictSolves)))
}

// Stopped returns a result that has a status and no point.
func Stopped(status string, errors ...Message) *Result {
	nan := math.NaN()
	return &Result{Status: status, Objective: nan, Errors: errors, Stats: Stats{PrimalResidual: nan, DualResidual: nan, Gap: nan}}
}
