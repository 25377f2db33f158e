package array

import (
	"errors"
	"slices"
	"testing"
)

// The expected positions are those of numpy.arange(24).reshape(2, 3, 4)[selectors].
func TestSelect(t *testing.T) {
	for _, c := range []struct {
		selectors []Selector
		shape     Shape
		want      []int
	}{
		{[]Selector{One(-1), One(0)}, Of(4), []int{12, 13, 14, 15}},
		{[]Selector{One(0), Range(Open, Open, -1), One(1)}, Of(3), []int{9, 5, 1}},
		{[]Selector{One(0), One(0), Range(-100, 100, 3)}, Of(2), []int{0, 3}},
		{[]Selector{One(0), One(0), Range(-1, 0, -2)}, Of(2), []int{3, 1}},
		{[]Selector{All(), Range(5, Open, 1)}, Of(2, 0, 4), nil},
		{[]Selector{All(), List([]int{0, 2}), List([]int{1, -1})}, Of(2, 2), []int{1, 11, 13, 23}},
		{[]Selector{One(1), All(), List([]int{0, 3})}, Of(2, 3), []int{12, 16, 20, 15, 19, 23}},
		{[]Selector{List([]int{1}), List([]int{0, 1}), One(0)}, Of(2), []int{12, 16}},
		{[]Selector{One(0), List(nil)}, Of(0, 4), nil},
	} {
		v, err := Whole(Of(2, 3, 4)).Select(DefaultLimit, c.selectors...)
		if got := slices.Collect(v.Positions); err != nil || v.Shape != c.shape || !slices.Equal(got, c.want) {
			t.Errorf("%v: got %v %v, %v", c.selectors, v.Shape, got, err)
		}
	}
}

func TestBroadcast(t *testing.T) {
	for _, c := range []struct {
		a, b, want Shape
		err        error
	}{
		{Of(3), Of(2, 1), Of(2, 3), nil},
		{Of(1), Of(1, 1), Of(1, 1), nil},
		{Of(0), Of(2, 1, 1), Of(2, 1, 0), nil},
		{Of(3), Of(3, 1), Shape{}, ErrColumn},
		{Of(2), Of(2, 3), Shape{}, ErrMismatch},
	} {
		if got, err := DefaultLimit.Broadcast(c.a, c.b); got != c.want || !errors.Is(err, c.err) {
			t.Errorf("%v with %v: got %v, %v", c.a, c.b, got, err)
		}
	}
	if _, err := DefaultLimit.Broadcast(Of(1, 1e6), Of(1e6, 1)); err == nil {
		t.Error("a trillion entries are within the limit")
	}
}
