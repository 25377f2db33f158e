package memory

import (
	"os"
	"strings"
	"sync"
	"syscall"
)

// wantsHugePages honours the setting by which a Go program refuses them.
var wantsHugePages = sync.OnceValue(func() bool { return !strings.Contains(os.Getenv("GODEBUG"), "disablethp=1") })

// adviseHugePages spares 511 of 512 page faults where the kernel gives huge pages only on request.
func adviseHugePages(address, length uintptr) {
	if wantsHugePages() {
		_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, address, length, syscall.MADV_HUGEPAGE) // only advice
	}
}
