//go:build !linux && !darwin && !windows

package memory

func (*limit) detect(usage) {}
