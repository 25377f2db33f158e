package textfile

import "strconv"

// LineError is a fault on a line of a file.
type LineError struct {
	Line    int
	Message string
}

func (e *LineError) Error() string { return "line " + strconv.Itoa(e.Line) + ": " + e.Message }
