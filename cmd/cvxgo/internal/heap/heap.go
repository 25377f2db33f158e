// Package heap fits the collector to a heap that is mostly numbers. By default it
// would run often while the heap is small, and then let a large one double, although
// a collection costs only as much as there are pointers. GOGC and GOMEMLIMIT overrule it.
//
// Importing the package is enough. It acts before larger packages have filled the heap.
package heap

import (
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"github.com/cvxgo/cvxgo/internal/memory"
)

const (
	// firstCollection is the heap below which the collector runs only on request.
	firstCollection = 40 << 20
	// leastHeadroom is how much may be allocated between two later collections, at least.
	leastHeadroom = 20 << 20
	// ampleHeadroom is the most that pointers add to the headroom. Beyond it, memory counts for more than time.
	ampleHeadroom = 64 << 20
	// runtimeLeastHeap is a floor that the runtime scales by the percentage.
	runtimeLeastHeap = 4 << 20
	// The runtime tells of a collection only once it has swept, which may take until the next. So the pace is set at intervals.
	paceInterval = 20 * time.Millisecond
)

func init() {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	debug.SetGCPercent(-1)
	pages, percent := newHugePages(), pace(0)
	memory.Watch(paceInterval, func(expected int64) {
		pages.cover(expected)
		percent = pace(percent)
	})
}

// pace sets the headroom for the next collection, and returns it as a percentage. It lets one stand that is nearly right, since a change stops the world.
func pace(present int) int {
	samples := [...]metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/heap:bytes"}}
	metrics.Read(samples[:])
	live, pointers := samples[0].Value.Uint64(), samples[1].Value.Uint64()
	headroom := max(leastHeadroom, live/5, min(2*pointers, ampleHeadroom), firstCollection-min(live, firstCollection))
	percent := int(100 * headroom / max(live, runtimeLeastHeap))
	if percent > present*7/8 && percent < present*9/8 {
		return present
	}
	debug.SetGCPercent(percent)
	return percent
}
