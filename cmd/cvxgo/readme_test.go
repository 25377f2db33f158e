package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// The README's model is saved under the name in its first line, and its commands are run.
func TestReadme(t *testing.T) {
	readme, err := os.ReadFile("../../README.md")
	if err != nil {
		t.Fatal(err)
	}
	var script, files string
	for i, block := range strings.Split(strings.ReplaceAll(string(readme), "\r\n", "\n"), "```") {
		language, body, _ := strings.Cut(block, "\n")
		if name, _, _ := strings.Cut(strings.TrimPrefix(body, "# "), ":"); i%2 == 1 && strings.HasSuffix(name, ".cvx") {
			files += "-- " + name + " --\n" + body
		}
		for line := range strings.Lines(body) {
			if line = strings.Replace(line, "go run ./cmd/", "", 1); language == "sh" && strings.HasPrefix(line, "cvxgo ") {
				script += "exec " + line + "stdout optimal\n"
			}
		}
	}
	path := filepath.Join(t.TempDir(), "readme.txtar")
	if err := os.WriteFile(path, []byte(script+files), 0o600); err != nil || script == "" || files == "" {
		t.Fatalf("found the commands %q and the files %q: %v", script, files, err)
	}
	testscript.Run(t, testscript.Params{Files: []string{path}})
}
