//go:build unix

package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// command prepares a run on a model with n variables. TestMain has put cvxgo on the PATH.
func command(t *testing.T, args ...string) *exec.Cmd {
	t.Helper()
	path := filepath.Join(t.TempDir(), "m.cvx")
	const text = "param n integer = 5\nparam a = 1\nvar x[n]\nmaximize sum(entr(x)) - a * tv(x)\nsin(arange(n)) @ x == 1\n"
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return exec.CommandContext(t.Context(), "cvxgo", append(args, path)...)
}

// interrupted sends Ctrl-C after so many lines of the log, and returns what is printed.
func interrupted(t *testing.T, cmd *exec.Cmd, lines int) []byte {
	t.Helper()
	var out bytes.Buffer
	cmd.Stdout = &out
	log, err := cmd.StderrPipe()
	if err != nil || cmd.Start() != nil {
		t.Fatal("cannot start the command", err)
	}
	for scanner := bufio.NewScanner(log); lines > 0 && scanner.Scan(); {
		lines--
	}
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	_, _ = io.Copy(io.Discard, log)
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != 5 {
		t.Fatalf("got %v, want exit code 5", err)
	}
	return out.Bytes()
}

func TestInterruptedSolvePrintsItsBestPoint(t *testing.T) {
	var result struct {
		Status    string
		Variables struct{ X []float64 }
	}
	out := interrupted(t, command(t, "solve", "--json", "--verbose", "--set", "n=30000"), 7)
	if err := json.Unmarshal(out, &result); err != nil || result.Status != "interrupted" || len(result.Variables.X) != 30000 {
		t.Errorf("got %v and %.200s", err, out)
	}
}

func TestInterruptedSearchPrintsItsBestPoint(t *testing.T) {
	path := filepath.Join(t.TempDir(), "split.cvx")
	const text = "var z[60] boolean\nmaximize 1 - norm1(sin(outer(arange(1, 8), arange(1, 61))^2) @ (z - 0.5))\n"
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	var result struct {
		Status    string
		Objective float64
		Variables struct{ Z []int }
		Stats     struct{ Bound, Gap float64 }
	}
	out := interrupted(t, exec.CommandContext(t.Context(), "cvxgo", "solve", "--json", "--verbose", path), 8)
	err := json.Unmarshal(out, &result)
	if err != nil || result.Status != "interrupted" || len(result.Variables.Z) != 60 || result.Stats.Bound <= result.Objective || result.Stats.Gap <= 0 {
		t.Errorf("got %v and %s", err, out)
	}
}

func TestInterruptedSweepPrintsWhatIsFinished(t *testing.T) {
	out := string(interrupted(t, command(t, "sweep", "--csv", "--verbose", "--vary", "a=range(100000)"), 200))
	if !strings.HasPrefix(out, "a,status,objective\n0,optimal,") || strings.Contains(out, "interrupted") {
		t.Errorf("got %.200s", out)
	}
}

func TestClosedPipeEndsQuietly(t *testing.T) {
	r, w, err := os.Pipe()
	if err != nil || r.Close() != nil {
		t.Fatal("cannot make a closed pipe", err)
	}
	defer w.Close()
	var log bytes.Buffer
	cmd := command(t, "solve")
	cmd.Stdout, cmd.Stderr = w, &log
	if err := cmd.Run(); cmd.ProcessState == nil || cmd.ProcessState.Exited() || log.Len() > 0 {
		t.Errorf("got %v and %q", err, &log)
	}
}
