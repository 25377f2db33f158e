package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/alecthomas/kong"
)

func TestWildcardsAreExpandedOnWindows(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"a.cvx", "B.CVX", ".hidden.cvx", "x[1].csv", "x1.csv", "one/m.cvx", "two/m.cvx", "two/n.json", "-d.json"} {
		if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, nil, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	app := kong.Must(&commands{}, kong.Vars{"version": ""}).Model
	for line, want := range map[string]string{
		"fmt *.cvx --check":                    "fmt B.CVX a.cvx --check",
		"fmt */m.cvx t??/*.json":               "fmt one/m.cvx two/m.cvx two/n.json",
		"fmt .*.cvx none*.cvx missing.cvx":     "fmt .hidden.cvx none*.cvx missing.cvx",
		"merge *.json":                         "merge -- -d.json",
		"solve ?.cvx --set a=2*b --data x[1]*": "solve B.CVX a.cvx --set=a=2*b --data=x[1].csv",
		"merton plan a.* --data *.csv":         "merton plan a.cvx --data=x1.csv --data=x[1].csv",
	} {
		if got := filepath.ToSlash(strings.Join(arrange(app, strings.Fields(line), "windows"), " ")); got != want {
			t.Errorf("%s:\n got %s\nwant %s", line, got, want)
		}
	}
	if got := strings.Join(arrange(app, []string{"fmt", "*.cvx"}, "linux"), " "); got != "fmt *.cvx" {
		t.Errorf("a quoted pattern became %s", got)
	}
}
