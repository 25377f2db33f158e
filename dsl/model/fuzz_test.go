package model_test

import (
	"context"
	"errors"
	"io/fs"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/cvxgo/cvxgo/dsl/model"
)

// FuzzSolve holds that any text gives a result, or errors that say something and
// can be printed.
func FuzzSolve(f *testing.F) {
	eachCase(f, func(name string, files fs.FS, main string) {
		if text, _, _ := strings.Cut(string(must(fs.ReadFile(files, main))(f)), "#>"); !strings.HasPrefix(name, "hard/") {
			f.Add(text)
		}
	})
	f.Fuzz(func(t *testing.T, text string) {
		ctx, cancel := context.WithTimeout(t.Context(), 2*time.Second)
		defer cancel()
		files := fstest.MapFS{
			"m.cvx":      {Data: []byte(text)},
			"prices.csv": {Data: []byte("date,AAPL,XOM\nmon,1,10\ntue,2,\n")},
			"sets.cvx":   {Data: []byte("set s = ['a', 'b', 'c']\nset t = ['u', 'v']\nparam p[s] = 1\nparam q[t] = 2\nparam M[s, t] = 3\nparam pick = 'b'")},
		}
		got, err := solve(ctx, []string{"m.cvx"}, model.Options{FS: files, MaxEntries: 2000, MaxSteps: 2000})
		list, isList := errors.AsType[model.Errors](err)
		if err != nil && !isList && ctx.Err() == nil || err == nil && got.result == nil {
			t.Fatalf("got %v and the error %v", got, err)
		}
		for _, e := range append(list, got.notes...) {
			if e.Message == "" || e.Line == 0 && e.File == "" || strings.Contains(e.Error(), "%!") && !strings.Contains(text, "%") {
				t.Fatalf("malformed error %q", e)
			}
		}
	})
}
