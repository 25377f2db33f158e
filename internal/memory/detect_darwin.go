package memory

import "golang.org/x/sys/unix"

// detect takes all the physical memory, since macOS compresses and swaps out other processes on demand.
func (l *limit) detect(usage) {
	if bytes, err := unix.SysctlUint64("hw.memsize"); err == nil {
		l.lower(int64(bytes), "the physical memory")
	}
}
