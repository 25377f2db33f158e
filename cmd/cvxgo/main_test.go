package main

import (
	"encoding/json"
	"errors"
	"math"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"cvxgo": main}) }

func TestScripts(t *testing.T) {
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("ROOT", root)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "json": checkJSON},
	})
}

// exits CODE COMMAND... runs a command that must end with that code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	err := ts.Exec(args[1], args[2:]...)
	if failure, ok := errors.AsType[*exec.ExitError](err); ok {
		code, err = failure.ExitCode(), nil
	}
	if ts.Check(err); strconv.Itoa(code) != args[0] {
		ts.Fatalf("the exit code is %d, not %s", code, args[0])
	}
}

// json FILE PATH VALUE [TOLERANCE] compares the value at a dotted path with a JSON
// value. Numbers may be off by the tolerance, 1e-6 by default, times max(1, size).
func checkJSON(ts *testscript.TestScript, negated bool, args []string) {
	got := json.RawMessage(ts.ReadFile(args[0]))
	if !json.Valid(got) {
		ts.Fatalf("%s is not one JSON value", args[0])
	}
	for key := range strings.SplitSeq(args[1], ".") {
		var object map[string]json.RawMessage
		var list []json.RawMessage
		if i, err := strconv.Atoi(key); err == nil && json.Unmarshal(got, &list) == nil && i < len(list) {
			got = list[i]
		} else if json.Unmarshal(got, &object) == nil && object[key] != nil {
			got = object[key]
		} else {
			ts.Fatalf("there is no %s in %s", key, got)
		}
	}
	tolerance := 1e-6
	if len(args) > 3 {
		var err error
		tolerance, err = strconv.ParseFloat(args[3], 64)
		ts.Check(err)
	}
	if sameJSON(got, json.RawMessage(args[2]), tolerance) == negated {
		ts.Fatalf("%s is %s", args[1], got)
	}
}

// sameJSON lets a string be written without its quotes.
func sameJSON(got, want json.RawMessage, tolerance float64) bool {
	var gotList, wantList []json.RawMessage
	if json.Unmarshal(got, &gotList) == nil && json.Unmarshal(want, &wantList) == nil && gotList != nil && wantList != nil {
		same := len(gotList) == len(wantList)
		for i := 0; same && i < len(gotList); i++ {
			same = sameJSON(gotList[i], wantList[i], tolerance)
		}
		return same
	}
	a, gotErr := strconv.ParseFloat(string(got), 64)
	b, wantErr := strconv.ParseFloat(string(want), 64)
	if gotErr == nil && wantErr == nil {
		return math.Abs(a-b) <= tolerance*max(1, math.Abs(b))
	}
	return string(got) == string(want) || string(got) == `"`+string(want)+`"`
}
