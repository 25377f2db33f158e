package main

import (
	"fmt"
	"os"
	"strings"
	"unicode"

	"github.com/cvxgo/cvxgo/dsl/model"
	"github.com/cvxgo/cvxgo/internal/textfile"
)

func isName(s string) bool {
	return s != "" && !strings.ContainsFunc(s, func(r rune) bool { return r != '_' && !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) })
}

// cutAssignment splits the value of a flag such as --set.
func cutAssignment(flag, form, text string) (name, value string, err error) {
	name, value, found := strings.Cut(text, "=")
	if name = strings.TrimSpace(name); !found || !isName(name) || strings.TrimSpace(value) == "" {
		return "", "", usageError(fmt.Sprintf("%s: expected %s, but got %q", flag, form, text))
	}
	return name, value, nil
}

// cutData splits [NAME=]FILE. A file whose own name has "=" in it is taken whole.
func cutData(text string) (name, path string) {
	name, path, found := strings.Cut(text, "=")
	if _, err := os.Stat(text); !found || !isName(name) || err == nil {
		return "", text
	}
	// A shell leaves the ~ in NAME=~/file alone.
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			path = home + "/" + rest
		}
	}
	return name, path
}

// cutPart splits FILE[#PART].
func cutPart(text string) (path, part string) {
	return textfile.CutPart(text, func(path string) bool { _, err := os.Stat(path); return err == nil })
}

func (f *modelFlags) inputs() ([]model.Input, error) {
	var inputs []model.Input
	for _, text := range f.Data {
		name, path := cutData(text)
		if path == "" {
			return nil, usageError(fmt.Sprintf("--data: expected FILE or NAME=FILE, but got %q", text))
		}
		inputs = append(inputs, model.Data(name, path))
	}
	for _, text := range f.Set {
		name, value, err := cutAssignment("--set", "NAME=EXPR", text)
		if err != nil {
			return nil, err
		}
		inputs = append(inputs, model.Set(name, value))
	}
	return inputs, nil
}
