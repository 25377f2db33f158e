package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"time"
)

// launchFlag makes this program a launcher: bench launchFlag OUTPUT COMMAND...
// Linux starts a child's peak memory at its parent's, so the command is measured
// from a small process, and not from the one that has built ECOS's programs.
const launchFlag = "-launch"

// launch runs a command with its standard output in a file, and prints its wall
// time in seconds and its peak memory in bytes.
func launch(ctx context.Context, outputPath string, command []string) error {
	file, err := os.Create(outputPath)
	if err != nil {
		return err
	}
	defer file.Close()
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Stdout, cmd.Stderr = file, os.Stderr
	start := time.Now()
	err = cmd.Run()
	elapsed := time.Since(start)
	if info, statErr := file.Stat(); err != nil && (statErr != nil || info.Size() == 0) {
		return err // Otherwise the output tells what went wrong.
	}
	fmt.Println(elapsed.Seconds(), peakBytes(cmd.ProcessState))
	return nil
}

// output runs a command, and puts what it complained of in the error.
func output(cmd *exec.Cmd) ([]byte, error) {
	text, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		err = fmt.Errorf("%s: %w: %s", filepath.Base(cmd.Path), err, bytes.TrimSpace(exit.Stderr))
	}
	return text, err
}

// solve runs cvxgo solve once.
func (b *bench) solve(ctx context.Context, args []string, threads int) (sample, error) {
	self, err := os.Executable()
	if err != nil {
		return sample{}, err
	}
	path := filepath.Join(b.dir, "answer.json")
	command := []string{launchFlag, path, b.cvxgo, "solve", "--json", "--threads", strconv.Itoa(threads)}
	usage, err := output(exec.CommandContext(ctx, self, append(command, args...)...))
	if err != nil {
		return sample{}, err
	}
	s, err := readAnswer(path)
	if err == nil {
		_, err = fmt.Sscan(string(usage), &s.process, &s.memory)
	}
	return s, err
}

func readAnswer(path string) (sample, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return sample{}, err
	}
	var answer struct {
		Status    string
		Objective float64
		Errors    []struct{ Message string }
		Stats     struct {
			Iterations int
			Seconds    float64 `json:"solve_seconds"`
		}
	}
	switch err := json.Unmarshal(text, &answer); {
	case err != nil:
		return sample{}, fmt.Errorf("reading cvxgo's answer: %w", err)
	case len(answer.Errors) > 0:
		return sample{}, fmt.Errorf("cvxgo: %s", answer.Errors[0].Message)
	case answer.Status != "optimal":
		return sample{}, fmt.Errorf("cvxgo found no optimum: status %q", answer.Status)
	}
	return sample{objective: answer.Objective, iterations: answer.Stats.Iterations, solver: answer.Stats.Seconds}, nil
}
