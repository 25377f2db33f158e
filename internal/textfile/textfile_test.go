package textfile

import (
	"bytes"
	"compress/gzip"
	"strings"
	"testing"
)

func TestDecode(t *testing.T) {
	for name, content := range map[string]string{
		"UTF-8":               "é,1\nb\n",
		"with a mark":         "\xef\xbb\xbfé,1\r\nb\r\n",
		"Windows-1252":        "\xe9,1\rb\r\x1a",
		"UTF-16LE":            "\xff\xfe\xe9\x00,\x001\x00\n\x00b\x00\n\x00",
		"UTF-16BE":            "\xfe\xff\x00\xe9\x00,\x001\x00\n\x00b\x00\n",
		"UTF-16LE, no mark":   "\xe9\x00,\x001\x00\n\x00b\x00\n\x00",
		"UTF-32LE":            "\xff\xfe\x00\x00\xe9\x00\x00\x00,\x00\x00\x001\x00\x00\x00\n\x00\x00\x00b\x00\x00\x00\n\x00\x00\x00",
		"Python's doubled CR": "é,1\r\r\nb\r\r\n",
	} {
		if got, err := Decode([]byte(content)); got != "é,1\nb\n" || err != nil {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
	if got, _ := Decode([]byte("é \xe9 \x80")); got != "é é €" {
		t.Errorf("mixed encodings: got %q", got)
	}
	for content, want := range map[string]string{"\xd0\xcf\x11\xe0\xa1": ".xls", "\x7fELF\x02\x01\x01\x00\x00\x00\x03\x04": "not a text file"} {
		if _, err := Decode([]byte(content)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", content, err, want)
		}
	}
}

func TestLooksMisread(t *testing.T) {
	for content, want := range map[string]bool{
		"Soci\xe9t\xe9 cr\xe9\xe9e": false, "Привет": false, "\xcf\xf0\xe8\xe2\xe5\xf2": true,
		"\xa3\xf3d\x9f": true, "Z\x9frich": true, "M\x81nchen": true, "\xc9COLE d\x92\xe9t\xe9, \xa35, Z\xdcRICH, 20\xb0C, m\xb2": false,
	} {
		if got := LooksMisread([]byte(content)); got != want {
			t.Errorf("%q: got %v", content, got)
		}
	}
}

func packed(t *testing.T, size int) []byte {
	t.Helper()
	var buffer bytes.Buffer
	w, _ := gzip.NewWriterLevel(&buffer, gzip.BestSpeed)
	if _, err := w.Write(make([]byte, size)); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	return buffer.Bytes()
}

func TestUnpackKeepsToTheLimit(t *testing.T) {
	for _, size := range []int{1000, trustedBytes + 1000} {
		content := packed(t, size)
		if got, err := Unpack(content, int64(size)); len(got) != size || err != nil {
			t.Errorf("at the limit: got %d of %d bytes, %v", len(got), size, err)
		}
		if _, err := Unpack(content, int64(size-1)); err == nil || !strings.Contains(err.Error(), "limit") {
			t.Errorf("past the limit of %d: got %v", size-1, err)
		}
	}
	if _, err := Unpack(packed(t, 1000)[:20], 0); err == nil || !strings.Contains(err.Error(), "cut short") {
		t.Errorf("half a file: got %v", err)
	}
	if _, err := Read(strings.NewReader("12345"), 4); err == nil || !strings.Contains(err.Error(), "limit of 4 bytes") {
		t.Errorf("a long stream: got %v", err)
	}
}
