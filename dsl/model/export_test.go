package model

import "github.com/cvxgo/cvxgo/internal/diag"

// Fault returns the parts of an error.
func (e *Error) Fault() *diag.Error { return e.parts() }
