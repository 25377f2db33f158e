package eval

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/clip"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/label"
	"github.com/cvxgo/cvxgo/internal/seq"
)

type kind uint8

const (
	numeric  kind = iota // Array
	boolean              // Array, each 0 or 1
	textual              // strs
	symbolic             // node, which depends on variables
	relation             // rule
	ragged               // items, a list whose entries do not stack
)

// A value is what an expression comes to. It is never changed once shared, except
// to remember its node. A nil *value means that a fault has been recorded.
type value struct {
	kind kind
	// fromFile marks a table as it was read, which may stand for a vector.
	fromFile bool
	// Array has the shape of any value, and the entries of numbers and truth values.
	array.Array
	axes label.Axes
	node *expr.Node
	*extra
}

// extra holds what few values have, to keep the common ones small.
type extra struct {
	strs []string
	// items are the entries of a ragged list, or of one that holds variables.
	items []*value
	rule  *rule
	// nonFinite is a NaN or infinity that went into a symbolic value.
	nonFinite *operand
}

// An operand is a value with the place that it came from.
type operand struct {
	*value
	site
}

func scalar(x float64) *value {
	both := &struct { // one allocation
		value
		entry [1]float64
	}{entry: [1]float64{x}}
	both.Data = both.entry[:]
	return &both.value
}

func truth(b bool) *value {
	v := scalar(indicator(b))
	v.kind = boolean
	return v
}

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

func numbers(shape array.Shape, nums []float64) *value {
	return &value{Array: array.Array{Shape: shape, Data: nums}}
}
func vector(nums []float64) *value { return numbers(array.Of(len(nums)), nums) }

func texts(shape array.Shape, strs []string) *value {
	return &value{kind: textual, Array: array.Array{Shape: shape}, extra: &extra{strs: strs}}
}

func text(s string) *value { return texts(array.Shape{}, []string{s}) }

func (v *value) isNumbers() bool { return v.kind == numeric || v.kind == boolean }
func (v *value) isScalar() bool  { return v.Shape.Rank() == 0 && v.kind != relation }
func (v *value) isText() bool    { return v.kind == textual && v.isScalar() }

func (v *value) nonFiniteSource() *operand {
	if v.extra == nil {
		return nil
	}
	return v.nonFinite
}

// labelled returns v with other labels.
func (v *value) labelled(labels label.Axes) *value {
	if v == nil || v.axes == labels {
		return v
	}
	copied := *v
	copied.axes = labels
	return &copied
}

// ofKind sets the kind of a value that was just made, and returns it.
func (v *value) ofKind(k kind) *value {
	if v != nil {
		v.kind = k
	}
	return v
}

// describe names a value's type and shape for a message.
func (v *value) describe() string {
	switch {
	case v.kind == relation:
		return "a constraint"
	case v.kind == ragged:
		return "a list of unlike entries"
	case v.isText():
		return "the string " + quote(v.strs[0])
	case v.kind == textual:
		return "a list of strings"
	case v.kind == boolean && v.isScalar():
		return strconv.FormatBool(v.Data[0] != 0)
	case v.kind == numeric && v.isScalar():
		return "the number " + formatNumber(v.Data[0])
	}
	return describeShape(v.Shape)
}

func describeShape(shape array.Shape) string {
	return [...]string{"a ", "a vector ", "a matrix ", "an array "}[shape.Rank()] + shape.String()
}

// brief writes a value as briefly as a list of index values allows.
func (v *value) brief() string {
	const most = 6
	switch {
	case v.kind > textual || v.Shape.Rank() > 1 || v.Shape.Size() > most:
		return v.describe()
	case v.isScalar():
		return v.entryText(0)
	}
	return "[" + strings.Join(seq.Make(v.Shape.Size(), v.entryText), ", ") + "]"
}

func (v *value) entryText(i int) string {
	switch v.kind {
	case textual:
		return quote(v.strs[i])
	case boolean:
		return strconv.FormatBool(v.At(i) != 0)
	}
	return formatNumber(v.At(i))
}

func formatNumber(x float64) string {
	switch {
	case math.IsInf(x, 1):
		return "inf"
	case math.IsInf(x, -1):
		return "-inf"
	case x == math.Trunc(x) && math.Abs(x) < 1e15:
		return strconv.FormatInt(int64(x), 10)
	}
	return fmt.Sprintf("%.12g", x)
}

func quote(s string) string {
	const most = 60
	return strconv.Quote(clip.After(s, most))
}

// wholeNumber rounds x if it misses an integer by no more than rounding errors
// do, as 30 / 0.1 may.
func wholeNumber(x float64) (int, bool) {
	const slack, largest = 1e-9, min(1<<53, math.MaxInt/4)
	nearest := math.Round(x)
	if !(math.Abs(x-nearest) <= max(slack, 1e-14*math.Abs(x))) {
		return 0, false
	}
	return int(min(max(nearest, -largest), largest)), true
}
