package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// publicFiles are made up, in the form of the public files that the pages speak of.
func publicFiles() string {
	var b strings.Builder
	b.WriteString("-- life_tables.csv --\nA life table\n,,\nYear,x,q(x)\n")
	for i := range 240 {
		fmt.Fprintf(&b, "%d,%d,%.6f\n", 2016+i/120, i%120, min(0.9, 5e-5*math.Exp(float64(i%120)/12)))
	}
	b.WriteString("-- factors.csv --\n")
	for i := range 24 {
		fmt.Fprintf(&b, "%d,%.2f,0,0,0.1\n", 200001+i/12*100+i%12, 0.5+4*math.Sin(float64(i)))
	}
	return b.String()
}

// Each model on a page is saved under the name in its first line, and the page's commands are run.
func TestMertonPages(t *testing.T) {
	redirection := regexp.MustCompile(` > (\S+)`)
	var scripts []string
	for _, page := range []string{"merton", "merton-math", "simulate"} {
		text, err := os.ReadFile("../../docs/" + page + ".md")
		if err != nil {
			t.Fatal(err)
		}
		script, files := "", publicFiles()
		for _, block := range strings.Split(strings.ReplaceAll(string(text), "\r\n", "\n"), "```") {
			switch language, body, _ := strings.Cut(block, "\n"); language {
			case "cvx":
				files += "-- " + strings.Trim(strings.Fields(body)[1], ":") + " --\n" + body
			case "csv":
				files += "-- returns.csv --\n" + body
			case "sh":
				for line := range strings.Lines(strings.ReplaceAll(body, " examples/", " $ROOT/examples/")) {
					script += "exec " + redirection.ReplaceAllString(line, "\ncp stdout $1") + "stdout .\n! stdout 'NaN|infeasible$|error$'\n"
				}
			}
		}
		path := filepath.Join(t.TempDir(), page+".txtar")
		if err := os.WriteFile(path, []byte(script+files), 0o600); err != nil || script == "" {
			t.Fatalf("%s has the commands %q: %v", page, script, err)
		}
		scripts = append(scripts, path)
	}
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{Files: scripts, Setup: func(env *testscript.Env) error {
		env.Setenv("ROOT", root)
		return nil
	}})
}
