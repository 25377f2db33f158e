//go:build unix

package main

import (
	"cmp"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
)

const repository = "../.."

var (
	fencedBlock = regexp.MustCompile("(?ms)^```(\\w*) ?(\\S*)\n(.*?)^```$")
	ownName     = regexp.MustCompile(`^# (\S+\.cvx)\b`)
	number      = regexp.MustCompile(`-?\d+(?:,\d\d\d)*(?:\.\d+)?(?:e[-+]?\d+)?`)
	link        = regexp.MustCompile(`\]\(([^)#:]*)(?:#([^)]+))?\)`)
)

func pages(t *testing.T) []string {
	t.Helper()
	paths, err := filepath.Glob(repository + "/docs/*.md")
	if err != nil || paths == nil {
		t.Fatal("there are no pages", err)
	}
	return append(paths, repository+"/README.md")
}

// TestPages goes through each page's fenced blocks in order, in a folder of its own:
//
//	sh        commands that must succeed
//	console   "$ command", and what it prints
//	go PATH   a quotation from that file, and likewise text PATH
//	cvx       a model, saved under the name in its first comment, which must pass check
//	bash      commands too slow to run or for other tools, checked for syntax only
//
// A block with any other name after its language is saved as that file. In output
// and quotations, … stands for anything. Package model runs the language reference.
func TestPages(t *testing.T) {
	for _, path := range pages(t) {
		if filepath.Base(path) == "language.md" {
			continue
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			r := newReader(t)
			for _, block := range fencedBlock.FindAllStringSubmatch(readText(t, path), -1) {
				r.follow(block[1], block[2], block[3])
			}
		})
	}
}

// A reader does what a page says.
type reader struct {
	*testing.T
	dir string
}

// schedulers stands in for Slurm, and for GNU parallel if that is not installed.
const schedulers = `
sbatch() {
  case "$*" in
  *--wrap*) eval "${@: -1}" ;;
  *) for task in $(seq "$(sed -n 's/^#SBATCH --array=1-//p' "${@: -1}")"); do
       SLURM_ARRAY_TASK_ID=$task SLURM_CPUS_PER_TASK=1 bash "${@: -1}" || return
     done ;;
  esac
}
command -v parallel >/dev/null || parallel() { for word in "${@:3}"; do eval "${1//\{\}/$word}"; done; }
`

func newReader(t *testing.T) reader {
	r := reader{t, t.TempDir()}
	if err := os.CopyFS(filepath.Join(r.dir, "examples"), os.DirFS(repository+"/examples")); err != nil {
		t.Fatal(err)
	}
	for _, file := range txtar.Parse([]byte(publicFiles())).Files {
		r.save(file.Name, string(file.Data))
	}
	return r
}

func (r reader) follow(language, name, body string) {
	switch {
	case language == "go" || language == "text" && name != "":
		quoted := strings.ReplaceAll(readText(r.T, filepath.Join(repository, name)), "//", "")
		if !matches(quoted, "…"+strings.ReplaceAll(body, "//", "")+"…") {
			r.Errorf("%s does not have\n%s", name, body)
		}
	case name != "" || language == "csv":
		r.save(cmp.Or(name, "returns.csv"), body)
	case language == "cvx":
		found := ownName.FindStringSubmatch(body)
		if found == nil {
			r.Fatalf("this model has no name:\n%s", body)
		}
		r.save(found[1], body)
		r.succeed("cvxgo check " + found[1])
	case language == "sh":
		body = strings.ReplaceAll(body, "go run ./cmd/", "")
		r.succeed(regexp.MustCompile(`(?m)^go .*`).ReplaceAllString(body, ""))
	case language == "console":
		for _, exchange := range strings.Split("\n"+body, "\n$ ")[1:] {
			command, want, _ := strings.Cut(exchange, "\n")
			if got, _ := r.shell("-e", command); !matches(got, want) {
				r.Errorf("%s prints\n%s\nbut the page says\n%s", command, got, want)
			}
		}
	case language == "bash":
		if out, err := r.shell("-n", body); err != nil {
			r.Errorf("%s\n%s", body, out)
		}
	}
}

func (r reader) save(name, content string) {
	if err := os.WriteFile(filepath.Join(r.dir, name), []byte(content), 0o600); err != nil {
		r.Fatal(err)
	}
}

func (r reader) shell(option, script string) (string, error) {
	cmd := exec.CommandContext(r.Context(), "bash", option, "-c", schedulers+script)
	cmd.Dir, cmd.Env = r.dir, append(os.Environ(), "HOME="+r.dir)
	out, err := cmd.CombinedOutput()
	return string(out), err
}

func (r reader) succeed(script string) {
	if out, err := r.shell("-e", script); err != nil || regexp.MustCompile(`(?m)NaN|(infeasible|error)$`).MatchString(out) {
		r.Errorf("%s\nends with %v and prints\n%s", script, err, out)
	}
}

// matches ignores spacing, and lets a number be off in its fourth digit.
func matches(got, want string) bool {
	const mark = "\x00"
	loose := strings.Join(strings.Fields(regexp.QuoteMeta(number.ReplaceAllString(want, " "+mark+" "))), `\s*`)
	loose = strings.NewReplacer(mark, "("+number.String()+")", "…", ".*?", "{", `{\s*`).Replace(loose)
	found := regexp.MustCompile(`(?s)^\s*` + loose + `\s*$`).FindStringSubmatch(got)
	if found == nil {
		return false
	}
	value := func(text string) float64 {
		v, _ := strconv.ParseFloat(strings.ReplaceAll(text, ",", ""), 64) // the pattern allows only numbers
		return v
	}
	for i, text := range number.FindAllString(want, -1) {
		if math.Abs(value(found[i+1])-value(text)) > 1e-6+5e-4*math.Abs(value(text)) {
			return false
		}
	}
	return true
}

func TestLinksLeadSomewhere(t *testing.T) {
	readme, punctuation := readText(t, repository+"/README.md"), regexp.MustCompile(`[^\pL\pN_ -]`)
	for _, path := range pages(t) {
		if name := strings.TrimPrefix(path, repository+"/"); name != "README.md" && !strings.Contains(readme, "("+name+")") {
			t.Errorf("the README does not list %s", name)
		}
		for _, found := range link.FindAllStringSubmatch(fencedBlock.ReplaceAllString(readText(t, path), ""), -1) {
			target := filepath.Join(filepath.Dir(path), cmp.Or(found[1], filepath.Base(path)))
			_, err := os.Stat(target)
			anchored := found[2] == ""
			if err == nil && !anchored {
				for line := range strings.Lines(readText(t, target)) {
					words := strings.Fields(punctuation.ReplaceAllString(strings.ToLower(line), ""))
					anchored = anchored || line[0] == '#' && strings.Join(words, "-") == found[2]
				}
			}
			if err != nil || !anchored {
				t.Errorf("%s: %s leads nowhere", path, found[0][1:])
			}
		}
	}
}
