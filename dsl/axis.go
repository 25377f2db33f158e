package dsl

// AxisOption says along which axis a function works. With none it takes all entries.
type AxisOption struct {
	name  string
	value int
}

// Axis makes a function work along one axis: 0 gives a result for each column
// of a matrix, and 1 for each row. A negative axis counts from the last.
func Axis(axis int) AxisOption { return AxisOption{"axis", axis} }

// KeepDims leaves the reduced axes in the result, with size 1.
func KeepDims() AxisOption { return AxisOption{"keepdims", 1} }
