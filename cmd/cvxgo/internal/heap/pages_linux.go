package heap

import (
	"os"
	"reflect"
	"runtime/debug"
	"strings"

	"golang.org/x/sys/unix"
)

// The heap asks for huge pages up to the first size at once, and up to the second when it nears that. This is
// address space and not memory, but the runtime's tables for it take a page fault for every 4 MB.
const firstHugeHeap, mostHugeHeap = 72 << 20, 768 << 20

// hugePages marks the addresses into which the heap will grow. Where the kernel gives huge pages only on
// request, faulting in small ones takes a fifth of a solve. The solver asks for its own, but reading and compiling cannot.
type hugePages struct{ size, most int64 }

func newHugePages() *hugePages {
	var system unix.Sysinfo_t
	if !hasSetting("/sys/kernel/mm/transparent_hugepage/enabled", "[madvise]") || !hasAmpleAddresses() || unix.Sysinfo(&system) != nil {
		return &hugePages{}
	}
	h := &hugePages{most: int64(min(mostHugeHeap, uint64(system.Unit)*(uint64(system.Totalram)/4)))} //nolint:unconvert // 32 bits on some systems
	skipToHugePage()
	h.grow(min(firstHugeHeap, h.most))
	return h
}

func (h *hugePages) cover(expected int64) {
	if h.size < h.most && expected > h.size*7/8 {
		h.grow(h.most)
	}
}

// grow has the runtime map the addresses, since the advice would not outlast that. It takes them in
// pieces, as the runtime clears the whole of an object that has any page in use before.
func (h *hugePages) grow(size int64) {
	const piece = 8 << 20
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	pieces := make([][]byte, size/piece)
	for k := range pieces {
		pieces[k] = make([]byte, piece)
		_ = unix.Madvise(pieces[k], unix.MADV_HUGEPAGE) // only advice
	}
	clear(pieces)
	h.size = size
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
