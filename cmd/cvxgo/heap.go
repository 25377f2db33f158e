package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// leastHeadroom is how much may be allocated between two collections, at least.
const leastHeadroom = 12 << 20

// tuneHeap fits the collector to a heap that is mostly numbers. By default it would
// run often while the heap is small, and then let a large one double, although a
// collection costs only as much as there are pointers. GOGC and GOMEMLIMIT overrule it.
func tuneHeap() {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	preferHugePages()
	paceCollector(0)
}

// paceCollector sets the headroom for the next collection, and again after it.
func paceCollector(int) {
	const runtimeLeastHeap = 4 << 20 // the runtime scales this floor by the percentage
	samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/heap:bytes"}}
	metrics.Read(samples)
	live, pointers := samples[0].Value.Uint64(), samples[1].Value.Uint64()
	headroom := max(leastHeadroom, live/5, 2*pointers)
	debug.SetGCPercent(int(100 * headroom / max(live, runtimeLeastHeap)))
	runtime.AddCleanup(new([2]*int), paceCollector, 0)
}
