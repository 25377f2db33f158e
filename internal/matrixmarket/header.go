package matrixmarket

import (
	"slices"
	"strings"
)

const banner = "%%matrixmarket"

// A header is what the first line says.
type header struct {
	isVector, isArray, isPattern, isInteger bool
	// mirror is what an entry is multiplied by across the diagonal: 1, -1, or 0 in a general matrix.
	mirror float64
}

// readHeader reads a line such as "%%MatrixMarket matrix coordinate real general", in any letter case.
func (r *reader) readHeader() error {
	if r.nextLine(); len(r.fields) == 0 || !isBanner(r.fields[0]) {
		return r.errorf("a Matrix Market file starts with a line such as %q", "%%MatrixMarket matrix coordinate real general")
	}
	words := [...]struct {
		name    string
		choices []string
	}{
		{"object", []string{"matrix", "vector"}},
		{"format", []string{"coordinate", "array"}},
		{"field", []string{"real", "integer", "pattern", "double", "unsigned-integer"}},
		{"symmetry", []string{"general", "symmetric", "skew-symmetric", "hermitian"}},
	}
	if len(r.fields) != 1+len(words) {
		return r.errorf("the first line needs four words after %%%%MatrixMarket, as in %q", "matrix coordinate real general")
	}
	var said [len(words)]string
	for i, word := range words {
		switch said[i] = strings.ToLower(r.fields[i+1]); {
		case said[i] == "complex":
			return r.errorf("the entries are complex, but a model's numbers are real; save the real and imaginary parts as two files")
		case !slices.Contains(word.choices, said[i]):
			return r.errorf("the %s is %s, but must be one of %s", word.name, quote(r.fields[i+1]), strings.Join(word.choices, ", "))
		}
	}
	r.header = header{
		isVector: said[0] == "vector", isArray: said[1] == "array", isPattern: said[2] == "pattern", isInteger: strings.HasSuffix(said[2], "integer"),
		mirror: map[string]float64{"symmetric": 1, "hermitian": 1, "skew-symmetric": -1}[said[3]],
	}
	switch {
	case r.isPattern && r.isArray:
		return r.errorf("a pattern has no values, so its format must be coordinate")
	case r.isPattern && r.mirror < 0:
		return r.errorf("a pattern has no signs, so it cannot be skew-symmetric")
	case r.isVector && r.mirror != 0:
		return r.errorf("a vector cannot be %s", said[3])
	}
	return nil
}

// isBanner allows a single percent sign, which is what printf leaves of two.
func isBanner(word string) bool {
	return strings.EqualFold(word, banner) || strings.EqualFold(word, banner[1:])
}

// Is reports whether a file is meant to be in this format, by its name or its first word.
func Is(path string, content []byte) bool {
	name, start := strings.TrimSuffix(strings.ToLower(path), ".gz"), string(content[:min(len(content), len(banner))])
	return strings.HasSuffix(name, ".mtx") || strings.EqualFold(start, banner)
}
