package layers

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/cvxgo/cvxgo/internal/nearest"
	"github.com/cvxgo/cvxgo/internal/textfile"
)

// A Store is where files come from: a file system that confines them, or the
// operating system's if FS is nil.
type Store struct {
	FS       fs.FS
	MaxBytes int64
}

// Join returns the path of name as seen from a folder.
func (s *Store) Join(folder, name string) string {
	// Models travel between systems, so either slash separates folders.
	slashed := strings.ReplaceAll(name, `\`, "/")
	if s.FS != nil {
		if path.IsAbs(slashed) {
			return slashed
		}
		return path.Join(folder, slashed)
	}
	if filepath.IsAbs(name) {
		return name
	}
	// Cleaning "link/.." would lead elsewhere than the system does.
	raw := folder + string(filepath.Separator) + filepath.FromSlash(slashed)
	clean := filepath.Clean(raw)
	if strings.Contains(raw, "..") && s.exists(raw) && s.identity(raw) != s.identity(clean) {
		return raw
	}
	return clean
}

// Folder returns the folder that holds a file.
func (s *Store) Folder(name string) string {
	if s.FS != nil {
		return path.Dir(name)
	}
	if folder, _ := filepath.Split(name); folder != "" {
		return folder
	}
	return "."
}

func (s *Store) open(name string) (fs.File, error) {
	if s.FS == nil {
		return os.Open(name)
	}
	if !fs.ValidPath(name) {
		return nil, errors.New("it lies outside the files that this model may use")
	}
	return s.FS.Open(name)
}

func (s *Store) stat(name string) (fs.FileInfo, error) {
	if s.FS == nil {
		return os.Stat(name)
	}
	if !fs.ValidPath(name) {
		return nil, fs.ErrInvalid
	}
	return fs.Stat(s.FS, name)
}

func (s *Store) exists(name string) bool {
	_, err := s.stat(name)
	return err == nil
}

// CutPart splits FILE#PART.
func (s *Store) CutPart(name string) (file, part string) { return textfile.CutPart(name, s.exists) }

// absolute returns a file's whole path, with slashes.
func (s *Store) absolute(name string) string {
	if s.FS != nil {
		return path.Join("/", name)
	}
	if whole, err := filepath.Abs(name); err == nil {
		name = whole
	}
	return filepath.ToSlash(name)
}

// identity returns a file's whole path with no symbolic link in it.
func (s *Store) identity(name string) string {
	if s.FS == nil {
		if resolved, err := filepath.EvalSymlinks(name); err == nil {
			name = resolved
		}
	}
	return s.absolute(name)
}

// Read returns a file's content, or an error that a user can act on.
func (s *Store) Read(name string) ([]byte, error) {
	if info, err := s.stat(name); err == nil && info.IsDir() {
		return nil, fmt.Errorf("%s is a folder, not a file", name)
	}
	file, err := s.open(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, missing(name, s.neighbours(name))
	}
	var content []byte
	if err == nil {
		defer func() { _ = file.Close() }()
		content, err = textfile.Read(file, s.MaxBytes)
	}
	if pathError := (*fs.PathError)(nil); errors.As(err, &pathError) {
		err = pathError.Err
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", name, err)
	}
	return content, nil
}

// neighbours lists the files in the folder where name was looked for.
func (s *Store) neighbours(name string) []string {
	var entries []fs.DirEntry
	if s.FS == nil {
		entries, _ = os.ReadDir(s.Folder(name))
	} else {
		entries, _ = fs.ReadDir(s.FS, s.Folder(name))
	}
	var names []string
	for _, entry := range entries {
		if !entry.IsDir() {
			names = append(names, s.Join(s.Folder(name), entry.Name()))
		}
	}
	return names
}

// missing suggests a file by its base name, since the rest of a long path
// would make any two look alike.
func missing(name string, candidates []string) error {
	stem := func(name string) string {
		base := path.Base(filepath.ToSlash(name))
		return strings.TrimSuffix(base, path.Ext(base))
	}
	stems := make([]string, len(candidates))
	for i, candidate := range candidates {
		if stems[i] = stem(candidate); stems[i] == stem(name) {
			return fmt.Errorf("there is no file %s; did you mean %s?", name, candidate)
		}
	}
	if match, ok := nearest.Match(stem(name), stems); ok {
		for i := range stems {
			if stems[i] == match {
				return fmt.Errorf("there is no file %s; did you mean %s?", name, candidates[i])
			}
		}
	}
	return fmt.Errorf("there is no file %s", name)
}

// all lists every model in the store, which must be a small one.
func (s *Store) all() []string {
	var names []string
	_ = fs.WalkDir(s.FS, ".", func(name string, _ fs.DirEntry, _ error) error {
		if path.Ext(name) == ".cvx" {
			names = append(names, name)
		}
		return nil
	})
	return names
}
