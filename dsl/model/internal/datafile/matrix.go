package datafile

import (
	"errors"

	"github.com/cvxgo/cvxgo/dsl/data"
	"github.com/cvxgo/cvxgo/internal/array"
	"github.com/cvxgo/cvxgo/internal/matrixmarket"
	"github.com/cvxgo/cvxgo/internal/memory"
)

// readMatrix reads a Matrix Market file.
func readMatrix(path string, content []byte, maxBytes int64) (*array.Array, error) {
	a, err := matrixmarket.Read(content, maxBytes)
	if fault, ok := errors.AsType[*matrixmarket.Error](err); ok && !errors.Is(err, memory.ErrOutOfMemory) {
		return nil, &data.Error{File: path, Line: fault.Line, Message: fault.Error()}
	}
	return &a, err
}
