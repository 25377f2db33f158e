// Package defaults has the solver's default settings, for the layers that share out its budget or judge its answers.
package defaults

const (
	// Tolerance is that of the relative residuals and gap.
	Tolerance = 1e-8
	// Iterations bounds the steps of all attempts together.
	Iterations = 500
)

// Gap is the relative gap at which a search among integers ends.
const Gap = 1e-6
