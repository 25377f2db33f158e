package datafile

import (
	"github.com/cvxgo/cvxgo/dsl/data"
	"github.com/cvxgo/cvxgo/internal/dates"
)

// ByDate returns the file with its rows labelled by their dates, if it has any.
func (f *File) ByDate() *File {
	view, _ := f.views.get("dates", func() (*File, error) {
		if f.Table != nil {
			if table := f.Table.LabelledByDate(); table != nil {
				return &File{Path: f.Path, Table: table}, nil
			}
		}
		return f, nil
	})
	return view
}

// OrderNote tells if the dates of an array from this file run backwards, which turns every return upside down.
func (f *File) OrderNote(a *data.Array) string {
	note, _ := f.orderNotes.get(a, func() (string, error) {
		axes := append(make([][]string, 0, 2), a.Labels...)
		if dated := f.ByDate(); dated != f && len(axes) > 0 {
			axes[0] = dated.Table.Texts(dated.Table.LabelColumn())
		}
		for axis, labels := range axes {
			if series, _ := dates.Parse(labels); series == nil || !series.NewestFirst() {
				continue
			} else if axis == 0 {
				return "the rows are newest first, and are read in that order; read(file, oldest_first=true) sorts them by date", nil
			}
			return "the columns are newest first, and are read in that order; flip(…, axis=1) reverses them", nil
		}
		return "", nil
	})
	return note
}
