package eval

import (
	"github.com/cvxgo/cvxgo/dsl/model/internal/datafile"
	"github.com/cvxgo/cvxgo/dsl/model/internal/layers"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/dates"
	"github.com/cvxgo/cvxgo/internal/expr"
	"github.com/cvxgo/cvxgo/internal/label"
)

func init() {
	define((*invocation).rowsPerYear, &expr.Atom{Name: "rows_per_year", Params: "a, undated=", Exact: true, Labels: label.OfResult,
		Doc: "How many rows of a make a year, by the dates that label them: 12 for months, and the average for trading days. " +
			"If they are no dates, it is undated."})
}

// datesOf returns nil unless dates label the rows of v.
func datesOf(v *value) (*dates.Series, error) {
	if v.Shape.Rank() == 0 || v.axes[0] == nil {
		return nil, nil
	}
	return dates.Parse(v.axes[0].Names)
}

func (c *invocation) rowsPerYear() *value {
	x, rate := c.args[0], 0.0
	series, err := datesOf(x.value)
	if series != nil {
		rate, err = series.PerYear()
	}
	switch {
	case err != nil:
		return c.fail(x.site, "%v", err)
	case rate > 0:
		return scalar(rate)
	case !c.has(1):
		return c.fail(x.site, "the rows of %s are not labelled by two dates or more; read it with oldest_first=true, or give undated=", x.quoted())
	}
	return scalar(optional(c, 1, 0, c.number, c.need()))
}

// oldestFirst sorts rows that dates label.
func (c *invocation) oldestFirst(v *value, file *datafile.File) *value {
	series, err := datesOf(v)
	if series == nil && err == nil {
		return v
	}
	var order []int
	if err == nil {
		order, err = series.Order()
	}
	var view array.View
	if err == nil {
		view, err = array.Whole(v.Shape).Select(c.limits.Entries, array.List(order))
	}
	if err != nil {
		return c.report(c.at.fault("%s: %v", file.Path, err))
	}
	if series.Note != "" {
		c.noteOnce(layers.Fault{Source: placeOf(file), Cause: series.Note})
	}
	axes := v.axes
	axes[0] = axes[0].Cut(order)
	sorted := v.view(view).labelled(axes)
	sorted.fromFile = true
	return sorted
}
