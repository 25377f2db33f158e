package model_test

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/cvxgo/cvxgo/dsl/model"
)

// TestLanguageReference runs the examples of the manual. A fenced block with a
// name after its language is a file, or for "text" the errors of that file.
func TestLanguageReference(t *testing.T) {
	page := strings.ReplaceAll(string(must(os.ReadFile("../../docs/language.md"))(t)), "\r\n", "\n")
	blocks := regexp.MustCompile("(?ms)^```(\\w*) ?(\\S*)\n(.*?)^```$").FindAllStringSubmatch(page, -1)
	if len(blocks) == 0 {
		t.Fatal("the page has no examples")
	}
	files := fstest.MapFS{}
	for i, block := range blocks {
		language, name, text := block[1], block[2], block[3]
		switch {
		case language == "text":
			_, err := solve(t.Context(), []string{name}, model.Options{FS: files})
			equal(t, fmt.Sprintln(err), text)
		case name != "":
			files[name] = &fstest.MapFile{Data: []byte(text)}
		case language != "cvx" || !strings.Contains(text, "\n#> "):
			t.Errorf("this example states no result:\n%s", text)
		default:
			name = fmt.Sprintf("example%d.cvx", i)
			files[name] = &fstest.MapFile{Data: []byte(text)}
			t.Run(name, func(t *testing.T) { runCase(t, files, name) })
			equal(t, string(must(model.Format(name, []byte(text)))(t)), text)
		}
	}
}
