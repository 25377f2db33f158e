// Package textfile turns the bytes of a user's file into text: it unpacks them
// within a size limit and decodes them from the encodings that people save in.
package textfile

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/cvxgo/cvxgo/internal/memory"
)

// DefaultLimit is the most bytes that a file may have, unpacked.
const DefaultLimit = 1 << 30

// trustedBytes is how much is unpacked into memory before the full size is known.
const trustedBytes = 64 << 20

// TooLarge is the error for a file that has more than limit bytes.
func TooLarge(limit int64) error {
	return fmt.Errorf("the file, unpacked, is larger than the limit of %s; --max-file-size raises it", byteSize(limit))
}

func byteSize(n int64) string {
	for i, unit := range []string{"GiB", "MiB", "KiB"} {
		if size := int64(1) << (30 - 10*i); n >= size && n%size == 0 {
			return fmt.Sprintf("%d %s", n/size, unit)
		}
	}
	return fmt.Sprintf("%d bytes", n)
}

// Limit returns maxBytes, or [DefaultLimit] in place of 0.
func Limit(maxBytes int64) int64 {
	if maxBytes <= 0 {
		return DefaultLimit
	}
	return min(maxBytes, math.MaxInt/2)
}

// Read reads r to its end. A file that is too large is refused unread.
func Read(r io.Reader, maxBytes int64) ([]byte, error) {
	limit := Limit(maxBytes)
	var size int64
	if file, ok := r.(fs.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			size = info.Size()
		}
	}
	if size > limit {
		return nil, TooLarge(limit)
	}
	pieces, size, err := readUpTo(r, limit, size)
	switch {
	case err != nil:
		return nil, err
	case size > limit:
		return nil, TooLarge(limit)
	}
	return join(pieces), nil
}

// ReadText reads, unpacks and decodes a file.
func ReadText(r io.Reader, maxBytes int64) (string, error) {
	content, err := Read(r, maxBytes)
	if err == nil {
		content, err = Unpack(content, maxBytes)
	}
	if err != nil {
		return "", err
	}
	text, err := View(content) // which nothing else has
	return Unfence(text), err
}

// readUpTo reads at most limit+1 bytes. It keeps them in pieces, so that an endless
// stream costs the limit in memory and not a multiple of it.
func readUpTo(r io.Reader, limit, expected int64) (pieces [][]byte, size int64, err error) {
	const smallest, largest = 4 << 10, 16 << 20
	for room := expected + smallest; err == nil && size <= limit; room = min(size, largest) {
		room = min(room, limit+1-size)
		// Pieces are joined in a copy.
		if err := memory.Check(reading, room+size); err != nil {
			return nil, size, err
		}
		piece, filled := make([]byte, room), 0
		for n := 0; filled < len(piece) && err == nil; filled += n {
			n, err = r.Read(piece[filled:])
		}
		pieces, size = append(pieces, piece[:filled]), size+int64(filled)
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return pieces, size, err
}

func join(pieces [][]byte) []byte {
	if len(pieces) == 1 {
		return pieces[0]
	}
	return slices.Concat(pieces...)
}

// Unpack returns the content of a gzip file, or any other content as it is.
func Unpack(content []byte, maxBytes int64) ([]byte, error) {
	limit := Limit(maxBytes)
	if !bytes.HasPrefix(content, []byte{0x1f, 0x8b}) {
		if int64(len(content)) > limit {
			return nil, TooLarge(limit)
		}
		return content, nil
	}
	pieces, size, err := gunzip(content, limit)
	switch {
	case errors.Is(err, memory.ErrOutOfMemory):
		return nil, err
	case err != nil:
		return nil, fmt.Errorf("the gzip file is damaged or cut short (%w)", err)
	case size > limit:
		return nil, TooLarge(limit)
	}
	return join(pieces), nil
}

// gunzip measures a large content before it keeps it.
func gunzip(content []byte, limit int64) (pieces [][]byte, size int64, err error) {
	r, err := gzip.NewReader(bytes.NewReader(content))
	if err != nil {
		return nil, 0, err
	}
	// The file ends with the size of its last member. That is only a guess, and no member shrinks to less than a thousandth or so.
	const mostRatio = 1032
	stated := int64(binary.LittleEndian.Uint32(content[len(content)-4:]))
	pieces, size, err = readUpTo(r, min(limit, trustedBytes), min(stated, mostRatio*int64(len(content))))
	if err != nil || size <= trustedBytes || size > limit {
		return pieces, size, err
	}
	rest, err := io.Copy(io.Discard, io.LimitReader(r, limit+1-size))
	if size += rest; err != nil || size > limit {
		return nil, size, err
	}
	if err := r.Reset(bytes.NewReader(content)); err != nil {
		return nil, 0, err
	}
	return readUpTo(r, limit, size)
}

const reading = "reading the file"

// CheckMemory returns an error unless there is room for a reader that keeps so many
// bytes for each field of a text, and so many for each line.
func CheckMemory(text string, perField, perLine int64) error {
	if int64(len(text))*(perField+perLine) < memory.Small {
		return nil
	}
	lines, fields, afterSpace := int64(strings.Count(text, "\n")), int64(0), true
	for _, separator := range [...]string{",", ";", "|"} {
		fields += int64(strings.Count(text, separator))
	}
	// Where separators outnumber lines, spaces are only padding.
	if fields >= lines {
		return memory.Check(reading, perField*(fields+lines)+perLine*lines)
	}
	for i := range len(text) {
		isSpace := text[i] <= ' '
		if afterSpace && !isSpace {
			fields++
		}
		afterSpace = isSpace
	}
	return memory.Check(reading, perField*fields+perLine*lines)
}

// ReadFile is [Read] for the file at a path.
func ReadFile(path string, maxBytes int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return Read(file, maxBytes)
}
