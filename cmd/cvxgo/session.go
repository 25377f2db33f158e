package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"time"

	"golang.org/x/term"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/progress"
	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/report"
	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/safefile"
)

const (
	exitError = 1
	exitUsage = 2
)

// exit ends the command with a code, when all there is to say has been printed.
type exit int

func (e exit) Error() string { return "exit code " + strconv.Itoa(int(e)) }

// usageError is a fault in the command line.
type usageError string

func (e usageError) Error() string { return string(e) }

// session is what every command runs in. Its context ends on Ctrl-C.
type session struct {
	ctx                context.Context
	outStyle, errStyle report.Style
	stderr             *progress.Display
	// log is nil unless --verbose is given.
	log io.Writer
}

func newSession(ctx context.Context) *session {
	s := &session{ctx: ctx, outStyle: styleOf(os.Stdout), errStyle: styleOf(os.Stderr), stderr: progress.New(os.Stderr)}
	if isTerminal(os.Stderr) {
		s.ctx = s.stderr.Watch(ctx, s.errStyle.Width)
	}
	return s
}

// logTime tells --verbose how long a phase took.
func (s *session) logTime(done string, took time.Duration) {
	if s.log != nil {
		fmt.Fprintf(s.log, "%s in %.3g s\n", done, took.Seconds())
	}
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb" }

func styleOf(f *os.File) report.Style {
	if !isTerminal(f) {
		return report.Style{}
	}
	width, _, _ := term.GetSize(int(f.Fd())) // 0 on failure, which is the default width
	return report.Style{Colour: os.Getenv("NO_COLOR") == "" && enableColour(f), Width: max(width, 0)}
}

// write sends results to standard output.
func (s *session) write(content []byte) error {
	s.stderr.Clear()
	if _, err := os.Stdout.Write(content); err != nil {
		return fmt.Errorf("cannot write the result: %w", safefile.Cause(err))
	}
	return nil
}

func (s *session) print(text string) error { return s.write([]byte(text)) }

// tell prints errors, or with a kind such as "note" other messages, to standard error.
func (s *session) tell(kind string, messages ...report.Message) {
	for _, m := range messages {
		fmt.Fprint(s.stderr, m.Render(kind, s.errStyle))
	}
}

// exitCode prints what a command's error has to say.
func (s *session) exitCode(err error) int {
	if s.stderr.Clear(); err == nil {
		return 0
	}
	if code, ok := errors.AsType[exit](err); ok {
		return int(code)
	}
	if isClosedPipe(err) {
		return exitError
	}
	if errors.Is(err, context.Canceled) {
		s.tell("", report.Message{Text: "interrupted"})
		return report.ExitCode(report.StatusInterrupted)
	}
	s.tell("", messagesOf(err)...)
	if _, ok := errors.AsType[usageError](err); ok {
		return exitUsage
	}
	return exitError
}

// finish prints the outcome of a solve and returns its exit code as an error. With
// an error in place of a result, it prints that, unless it is printed already.
func (s *session) finish(result *report.Result, err error, flags *outputFlags) error {
	_, printed := errors.AsType[exit](err)
	if _, usage := errors.AsType[usageError](err); usage || printed || err == nil && result == nil {
		return err
	}
	if err == nil {
		err = result.CheckMemory()
	}
	if err == nil && flags.Out != "" {
		err = result.WriteDir(flags.Out)
	}
	switch {
	case errors.Is(err, context.Canceled):
		result = report.Stopped(report.StatusInterrupted)
	case err != nil:
		result = report.Stopped(report.StatusError, messagesOf(err)...)
	}
	s.tell("note", result.Notes...)
	s.tell("", result.Errors...)
	err = nil
	if flags.JSON {
		err = s.write(result.JSON())
	} else if result.Status != report.StatusError {
		style := s.outStyle
		style.Full = flags.Full
		err = s.print(result.Text(style))
	}
	if err != nil {
		return err
	}
	return exit(report.ExitCode(result.Status))
}
