package safefile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
)

func TestFailureLeavesTheOldFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "f")
	if err := WriteBytes(path, []byte("old")); err != nil {
		t.Fatal(err)
	}
	broken := errors.New("broken")
	err := Write(path, func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<20))
		return broken
	})
	content, _ := os.ReadFile(path)
	entries, _ := os.ReadDir(dir)
	if !errors.Is(err, broken) || string(content) != "old" || len(entries) != 1 {
		t.Errorf("got %v, %d bytes and %d files", err, len(content), len(entries))
	}
}

func TestContentIsSyncedBeforeTheRename(t *testing.T) {
	for failure, want := range map[error]string{nil: "new", syscall.EINVAL: "new", errors.ErrUnsupported: "new", syscall.EIO: "old"} {
		path, seen := filepath.Join(t.TempDir(), "f"), ""
		read := func(name string) string {
			content, _ := os.ReadFile(name)
			return string(content)
		}
		err := errors.Join(WriteBytes(path, []byte("old")), write(path, func(w io.Writer) error {
			_, err := io.WriteString(w, "new")
			return err
		}, func(draft *os.File) error {
			seen = read(draft.Name()) + " " + read(path)
			return failure
		}))
		if seen != "new old" || read(path) != want || (err == nil) != (want == "new") {
			t.Errorf("with %v: the sync saw %q, the file has %q, and the error is %v", failure, seen, read(path), err)
		}
	}
}

func TestNamesAreNoDevicesAndNoTwins(t *testing.T) {
	names := Names{}
	for _, c := range [][2]string{
		{"con", "con_"}, {"NUL", "NUL_"}, {"Con", "Con_-2"}, {"con_", "con_-3"}, {"aux", "aux_"}, {"prn", "prn_"}, {"com1", "com1_"}, {"LPT9", "LPT9_"},
		{"COM¹", "COM_"}, {"CONIN$", "CONIN_"}, {"com10", "com10"}, {"cone", "cone"}, {"nul.x", "nul_x"}, {"../a:b", "___a_b"},
		{"x", "x"}, {"X", "X-2"}, {"σ", "σ"}, {"ς", "ς-2"}, {"Σ", "Σ-3"}, {"ı", "ı"}, {"I", "I-2"}, {"\u212A", "\u212A"}, {"k", "k-2"},
		{"a" + strings.Repeat("é", 200), "a" + strings.Repeat("é", 119)}, {"a" + strings.Repeat("é", 201), "a" + strings.Repeat("é", 119) + "-2"},
	} {
		if got := names.Pick(c[0]); got != c[1] {
			t.Errorf("%q gives %q, want %q", c[0], got, c[1])
		}
	}
}

func TestLinkAndPermissionsStay(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs Unix links and permissions")
	}
	dir := t.TempDir()
	target, link := filepath.Join(dir, "target"), filepath.Join(dir, "link")
	if err := errors.Join(os.WriteFile(target, nil, 0o600), os.Symlink(target, link), WriteBytes(link, []byte("new"))); err != nil {
		t.Fatal(err)
	}
	content, _ := os.ReadFile(target)
	if info, _ := os.Stat(target); string(content) != "new" || info.Mode().Perm() != 0o600 {
		t.Errorf("got %q with mode %v", content, info.Mode())
	}
}

func TestErrorNamesTheFileAndNotTheDraft(t *testing.T) {
	path := filepath.Join(t.TempDir(), "missing", "f")
	if err := WriteBytes(path, nil); err == nil || !strings.Contains(err.Error(), path) || strings.Contains(err.Error(), ".tmp") {
		t.Errorf("got %v", err)
	}
}
