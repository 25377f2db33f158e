package solver

import "github.com/cvxgo/cvxgo/internal/memory"

// ErrOutOfMemory is matched, by [errors.Is], by the error for a problem that would need
// more memory than there is. Reading, evaluating and compiling a model give it too.
var ErrOutOfMemory = memory.ErrOutOfMemory

// SetMemoryLimit sets the bytes that the whole process may hold, and returns the former
// setting. With 0, the default, that is the least of the free physical memory, the
// limits of the container and the process, and the limit of the Go runtime.
func SetMemoryLimit(bytes int64) int64 { return memory.SetLimit(bytes) }
