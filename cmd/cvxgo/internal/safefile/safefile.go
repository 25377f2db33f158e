// Package safefile writes files whole or not at all.
package safefile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"syscall"
)

// Write gives path the content that fill produces. The content goes to a file
// beside it first, and reaches the disk before it is renamed, so that neither a failure
// nor a loss of power leaves a part of it. An existing file keeps its permissions,
// a link is followed, and a device or a pipe is written to.
func Write(path string, fill func(w io.Writer) error) error {
	if err := write(path, fill, (*os.File).Sync); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, Cause(err))
	}
	return nil
}

// WriteBytes is [Write] for content that is at hand.
func WriteBytes(path string, content []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// MakeDir makes a folder and those above it, unless they exist.
func MakeDir(path string) error {
	if err := os.MkdirAll(path, 0o777); err != nil {
		return fmt.Errorf("cannot make the folder %s: %w", path, Cause(err))
	}
	return nil
}

// Cause strips the operation and the path from an error of package os.
func Cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		return linkErr.Err
	}
	return err
}

func write(path string, fill func(w io.Writer) error, sync func(*os.File) error) error {
	old, err := os.Stat(path)
	exists := err == nil
	if exists {
		// Opening it also refuses a folder and a file that is read-only.
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		if !old.Mode().IsRegular() {
			return fillAndClose(file, fill, func(*os.File) error { return nil })
		}
		if err := file.Close(); err != nil {
			return err
		}
		if path, err = filepath.EvalSymlinks(path); err != nil {
			return err
		}
	}
	draft := filepath.Join(filepath.Dir(path), fmt.Sprintf(".cvxgo-%016x.tmp", rand.Uint64()))
	file, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	if err = fillAndClose(file, fill, sync); err == nil && exists {
		err = os.Chmod(draft, old.Mode().Perm())
	}
	if err == nil {
		err = os.Rename(draft, path)
	}
	if err != nil {
		_ = os.Remove(draft) // the first error is the one to tell
	}
	return err
}

func fillAndClose(file *os.File, fill func(w io.Writer) error, sync func(*os.File) error) error {
	w := bufio.NewWriterSize(file, 1<<16)
	err := fill(w)
	if err == nil {
		err = w.Flush()
	}
	if err == nil {
		// Some network and virtual file systems cannot sync.
		if err = sync(file); errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) {
			err = nil
		}
	}
	if closeErr := file.Close(); err == nil {
		return closeErr
	}
	return err
}
