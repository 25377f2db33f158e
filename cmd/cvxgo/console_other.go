//go:build !windows

package main

import "os"

func enableColour(*os.File) bool { return true }

// isClosedPipe is never needed here: on a closed standard output, SIGPIPE ends the process.
func isClosedPipe(error) bool { return false }
