// Package heap fits the collector to a heap that is mostly numbers. By default it
// would run often while the heap is small, and then let a large one double, although
// a collection costs only as much as there are pointers. GOGC and GOMEMLIMIT overrule it.
//
// Importing the package is enough. It acts before larger packages have filled the heap.
package heap

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

const (
	// firstCollection is the heap below which the collector runs only on request.
	firstCollection = 64 << 20
	// leastHeadroom is how much may be allocated between two later collections, at least.
	leastHeadroom = 12 << 20
	// ampleHeadroom is the most that pointers add to the headroom. Beyond it, memory counts for more than time.
	ampleHeadroom = 64 << 20
	// runtimeLeastHeap is a floor that the runtime scales by the percentage.
	runtimeLeastHeap = 4 << 20
)

func init() {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	debug.SetGCPercent(-1)
	preferHugePages()
	debug.SetGCPercent(100 * firstCollection / runtimeLeastHeap)
	paceAfterCollection()
}

func paceAfterCollection() { runtime.AddCleanup(new([2]*int), pace, struct{}{}) }

// pace sets the headroom for the next collection.
func pace(struct{}) {
	samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/heap:bytes"}}
	metrics.Read(samples)
	live, pointers := samples[0].Value.Uint64(), samples[1].Value.Uint64()
	headroom := max(leastHeadroom, live/5, min(2*pointers, ampleHeadroom), firstCollection-min(live, firstCollection))
	debug.SetGCPercent(int(100 * headroom / max(live, runtimeLeastHeap)))
	paceAfterCollection()
}
