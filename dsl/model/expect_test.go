package model_test

import (
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/dsl/model"
)

// unmet says how an expectation fails, or returns "".
func (o outcome) unmet(expectation string) string {
	parts := words(expectation)
	switch parts[0] {
	case "error", "note":
		list := map[string]model.Errors{"error": o.errors, "note": o.notes}[parts[0]]
		if !slices.ContainsFunc(list, func(e *model.Error) bool { return matches(e, parts) }) {
			return fmt.Sprintf("there is none; notes: %v", o.notes)
		}
		return ""
	case "never":
		if o.status() == parts[1] || o.status() == "error" {
			return "the status is " + o.status()
		}
		return ""
	}
	key, text, _ := strings.Cut(expectation, " = ")
	text, toleranceText, _ := strings.Cut(text, " ~ ")
	tolerance, _ := strconv.ParseFloat(toleranceText, 64)
	var want any
	if err := json.Unmarshal([]byte(text), &want); err != nil {
		return err.Error()
	}
	if got := asJSON(o.lookUp(key)); !near(got, want, tolerance, largest(want)) {
		return fmt.Sprintf("got %v", got)
	}
	return ""
}

// matches tests an error against "error PLACE mentions WORD…".
func matches(e *model.Error, parts []string) bool {
	places := []string{"*", fmt.Sprint(e.Line), fmt.Sprintf("%d:%d", e.Line, e.Column), e.File, fmt.Sprintf("%s:%d", e.File, e.Line)}
	return slices.Contains(places, parts[1]) && !slices.ContainsFunc(parts[3:], func(word string) bool {
		return !strings.Contains(strings.ToLower(e.Message), strings.ToLower(word))
	})
}

// unexpected returns an error that no expectation speaks of.
func (o outcome) unexpected(expectations []string) *model.Error {
	for _, e := range o.errors {
		if !slices.ContainsFunc(expectations, func(x string) bool { return strings.HasPrefix(x, "error ") && matches(e, words(x)) }) {
			return e
		}
	}
	return nil
}

func (o outcome) status() string {
	if o.errors != nil {
		return "error"
	}
	return o.result.Status.String()
}

// lookUp returns what the command's JSON holds at a dotted path.
func (o outcome) lookUp(key string) any {
	r := o.result
	group, name, _ := strings.Cut(key, ".")
	switch {
	case key == "status":
		return o.status()
	case key == "errors":
		return len(o.errors)
	case key == "notes":
		return len(o.notes)
	case r == nil:
		return "no result"
	case key == "objective":
		return r.Objective
	case group == "conflict" && r.Conflict != nil:
		return o.conflict(name)
	}
	lists := map[string][]model.Named{
		"variables": r.Variables, "outputs": r.Outputs, "duals": r.Duals, "ray": r.Rays,
		"labels": slices.Concat(r.Variables, r.Outputs, r.Duals),
	}
	for _, named := range lists[group] {
		if named.Name == name && group == "labels" {
			return named.Labels
		} else if named.Name == name {
			return nested(named.Value)
		}
	}
	return nil
}

// conflict returns the names in the conflict, or the indexes of one of them.
func (o outcome) conflict(name string) any {
	var names []string
	var indexes [][]int
	for _, member := range o.result.Conflict.Members {
		if names = append(names, member.Name); member.Name == name {
			indexes = append(indexes, member.Index)
		}
	}
	if name != "" {
		return indexes
	}
	return slices.Compact(slices.Sorted(slices.Values(names)))
}

func nested(v model.Value) any {
	switch {
	case len(v.Shape) > 0:
		list := []any{}
		for _, row := range v.Rows() {
			list = append(list, nested(row))
		}
		return list
	case len(v.Strings) > 0:
		return v.Strings[0]
	case math.IsNaN(v.Numbers[0]) || math.IsInf(v.Numbers[0], 0):
		return fmt.Sprint(v.Numbers[0])
	}
	return v.Numbers[0]
}

func asJSON(v any) (decoded any) {
	text, err := json.Marshal(v)
	if err == nil {
		err = json.Unmarshal(text, &decoded)
	}
	if err != nil {
		return err
	}
	return decoded
}

func largest(v any) (size float64) {
	list, _ := v.([]any)
	for _, item := range list {
		size = max(size, largest(item))
	}
	number, _ := v.(float64)
	return max(size, math.Abs(number))
}

// near compares each number relative to itself, or to a tenth of the largest.
func near(got, want any, tolerance, size float64) bool {
	switch want := want.(type) {
	case []any:
		list, ok := got.([]any)
		return ok && slices.EqualFunc(list, want, func(g, w any) bool { return near(g, w, tolerance, size) })
	case float64:
		if size == 0 {
			size = 10
		}
		number, ok := got.(float64)
		return ok && math.Abs(number-want) <= tolerance*max(math.Abs(want), size/10)
	}
	return reflect.DeepEqual(got, want)
}
