package heap

import (
	"os"
	"reflect"
	"runtime/debug"
	"strings"

	"golang.org/x/sys/unix"
)

// mostHugeHeap is how much of the heap asks for huge pages. It is address space, not memory.
const mostHugeHeap = 128 << 20

// preferHugePages marks the addresses into which the heap will grow. Where the kernel
// gives huge pages only on request, faulting in small ones takes a fifth of a solve.
func preferHugePages() {
	var system unix.Sysinfo_t
	if !hasSetting("/sys/kernel/mm/transparent_hugepage/enabled", "[madvise]") || !hasAmpleAddresses() || unix.Sysinfo(&system) != nil {
		return
	}
	skipToHugePage()
	size := min(mostHugeHeap, uint64(system.Unit)*(uint64(system.Totalram)/4)) //nolint:unconvert // 32 bits on some systems
	_ = unix.Madvise(make([]byte, size), unix.MADV_HUGEPAGE)                   // only advice
	debug.FreeOSMemory()
}

// padding is never touched, so it takes no memory.
var padding [][]byte

// skipToHugePage takes the rest of the huge page in which the heap ends, since that is in small pages already.
func skipToHugePage() {
	const hugePage, largeObject = 2 << 20, 256 << 10 // which is cut from the end of the heap
	probe := make([]byte, largeObject)
	padding = append(padding, probe)
	end := reflect.ValueOf(probe).Pointer() + largeObject
	padding = append(padding, make([]byte, -end%hugePage+hugePage))
}

// hasAmpleAddresses reports whether the resource limits leave several times that much.
func hasAmpleAddresses() bool {
	for _, resource := range [...]int{unix.RLIMIT_AS, unix.RLIMIT_DATA} {
		var limit unix.Rlimit
		if unix.Getrlimit(resource, &limit) != nil || limit.Cur < 4*mostHugeHeap {
			return false
		}
	}
	const strictOvercommit = "2"
	return !hasSetting("/proc/sys/vm/overcommit_memory", strictOvercommit)
}

func hasSetting(path, value string) bool {
	text, err := os.ReadFile(path)
	return err == nil && strings.Contains(string(text), value)
}
