package model_test

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/cvxgo/cvxgo/dsl/model"
)

// TestCases runs every case under testdata, whose README gives the format.
func TestCases(t *testing.T) {
	count := 0
	eachCase(t, func(name string, files fs.FS, main string) {
		count++
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			runCase(t, files, main)
		})
	})
	if count == 0 {
		t.Fatal("there are no cases")
	}
}

// eachCase visits the cases in plain files and in archives.
func eachCase(t testing.TB, visit func(name string, files fs.FS, main string)) {
	var walk func(prefix string, files fs.FS)
	walk = func(prefix string, files fs.FS) {
		err := fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			content, err := fs.ReadFile(files, name)
			switch {
			case path.Ext(name) == ".txtar":
				walk(strings.TrimSuffix(name, ".txtar")+"/", unpack(t, content))
			case path.Ext(name) == ".cvx" && strings.Contains(string(content), "\n#> "):
				visit(prefix+strings.TrimSuffix(name, ".cvx"), files, name)
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	walk("", os.DirFS("../../testdata"))
}

func unpack(t testing.TB, archive []byte) fstest.MapFS {
	files := fstest.MapFS{}
	for _, f := range txtar.Parse(archive).Files {
		if files[f.Name] != nil {
			t.Fatalf("an archive has two files named %s", f.Name)
		}
		files[f.Name] = &fstest.MapFile{Data: f.Data}
	}
	return files
}

// An outcome is all that a case can state expectations about.
type outcome struct {
	errors, notes model.Errors
	result        *model.Result
}

func runCase(t *testing.T, files fs.FS, main string) {
	t.Helper()
	content, err := fs.ReadFile(files, main)
	if err != nil {
		t.Fatal(err)
	}
	var args, expectations []string
	for line := range strings.Lines(string(content)) {
		if line, ok := strings.CutPrefix(strings.TrimSpace(line), "#> args "); ok {
			args = append(args, words(line)...)
		} else if line, ok := strings.CutPrefix(line, "#> "); ok {
			expectations = append(expectations, line)
		}
	}
	got := solveCase(t, files, main, args)
	for _, expectation := range expectations {
		if problem := got.unmet(expectation); problem != "" {
			t.Errorf("%s: %s\n%v", expectation, problem, got.errors)
		}
	}
	if unexpected := got.unexpected(expectations); unexpected != nil {
		t.Errorf("unexpected error: %v", unexpected)
	}
}

// words splits a line at spaces, except inside single quotes.
func words(line string) []string {
	var all []string
	for i, part := range strings.Split(line, "'") {
		if i%2 == 1 {
			all = append(all, part)
		} else {
			all = append(all, strings.Fields(part)...)
		}
	}
	return all
}

func solveCase(t *testing.T, files fs.FS, main string, args []string) (got outcome) {
	options, paths := model.Options{FS: files}, []string{main}
	options.Builtin, _ = fs.Sub(files, "builtin")
	var inputs []model.Input
	for ; len(args) > 0; args = args[1:] {
		if !strings.HasPrefix(args[0], "--") {
			paths = append(paths, path.Join(path.Dir(main), args[0]))
			continue
		}
		flag := args[0]
		args = args[1:]
		name, value, named := strings.Cut(args[0], "=")
		number, _ := strconv.Atoi(args[0])
		switch {
		case flag == "--set":
			inputs = append(inputs, model.Set(name, value))
		case flag == "--data" && named:
			inputs = append(inputs, model.Data(name, path.Join(path.Dir(main), value)))
		case flag == "--data":
			inputs = append(inputs, model.Data("", path.Join(path.Dir(main), name)))
		case flag == "--max-steps":
			options.MaxSteps = number
		case flag == "--max-entries":
			options.MaxEntries = number
		case flag == "--max-file-size":
			options.MaxFileBytes = int64(number)
		default:
			t.Fatalf("unknown flag %s", flag)
		}
	}
	got, err := solve(t.Context(), paths, options, inputs...)
	if err != nil && !errors.As(err, &got.errors) {
		t.Fatal(err)
	}
	return got
}

func solve(ctx context.Context, paths []string, options model.Options, inputs ...model.Input) (got outcome, err error) {
	m, err := model.Load(ctx, paths, options)
	if m == nil {
		return got, err
	}
	instance, err := m.Build(ctx, inputs...)
	if err != nil {
		return got, err
	}
	got.notes = append(instance.Notes(), instance.Advice()...)
	got.result, err = instance.Solve(ctx)
	return got, err
}
