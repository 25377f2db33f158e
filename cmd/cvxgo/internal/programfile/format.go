package programfile

import (
	"bufio"
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/internal/textfile"
)

// Format is a kind of file, by its usual extension. It is empty for anything else, such as a model.
type Format string

// The formats.
const (
	CBF  Format = "cbf"
	LP   Format = "lp"
	MPS  Format = "mps"
	SDPA Format = "dat-s"
)

// wrappers are the extensions that packing or an upload adds to a name.
var wrappers = []string{".gz", ".txt", ".bz2", ".xz", ".zst", ".zip"}

func extension(path string) string {
	path = strings.ToLower(path)
	for slices.Contains(wrappers, filepath.Ext(path)) {
		path = strings.TrimSuffix(path, filepath.Ext(path))
	}
	return filepath.Ext(path)
}

// Named returns the format that an extension, such as ".qps", stands for.
func Named(extension string) Format {
	return map[string]Format{".cbf": CBF, ".lp": LP, ".mps": MPS, ".qps": MPS, ".dat-s": SDPA, ".sdpa": SDPA}[strings.ToLower(extension)]
}

// formatOf goes by how a file starts, and failing that by its name.
func formatOf(path string) Format {
	ext := extension(path)
	if ext == ".cvx" {
		return ""
	}
	if format := formatOfText(head(path)); format != "" {
		return format
	}
	return Named(ext)
}

// Is reports whether a file is an MPS, QPS, LP, CBF or SDPA file.
func Is(path string) bool { return formatOf(path) != "" }

// head returns the start of a file's text, or "". It leaves a pipe alone, which can be read only once.
func head(path string) string {
	const size = 16 << 10
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	buffered := bufio.NewReader(file)
	var r io.Reader = buffered
	if magic, _ := buffered.Peek(2); string(magic) == "\x1f\x8b" {
		if r, err = gzip.NewReader(buffered); err != nil {
			return ""
		}
	}
	// The format's reader tells of any damage.
	content, _ := io.ReadAll(io.LimitReader(r, size))
	text, _ := textfile.Decode(content)
	return textfile.Unfence(text)
}

// sdpaStart is comments, the numbers of variables and of blocks, more lines of numbers, and an entry.
var sdpaStart = regexp.MustCompile(`\A(\s*["*].*\n)*(\s*\d+([ \t\r]*|[ \t]*[=a-zA-Z(].*)\n){2}(\s*[-+.({\d].*\n){2,}\s*(\d+[ \t]+){4}[-+.\d]`)

// formatOfText knows first lines that no model has.
func formatOfText(text string) Format {
	if sdpaStart.MatchString(text) {
		return SDPA
	}
	for line := range strings.Lines(text) {
		words := strings.Fields(strings.ToUpper(line))
		if len(words) == 0 || words[0][0] == '#' || words[0][0] == '*' {
			continue
		}
		switch first, alone := words[0], len(words) == 1; {
		case alone && first == "VER":
			return CBF
		case first[0] == '\\', alone && slices.Contains([]string{"MINIMIZE", "MAXIMIZE", "MIN", "MAX"}, first):
			return LP
		case alone && first == "ROWS":
			return MPS
		case first == "NAME", first == "OBJSENSE":
			if slices.Contains(strings.Fields(text), "ROWS") {
				return MPS
			}
		}
		break
	}
	return ""
}
