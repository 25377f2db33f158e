package memory

import (
	"runtime"
	"runtime/metrics"
)

// Collect frees about so many bytes of garbage now, so that the next stage reuses their pages. It does
// nothing if that is little, or if the heap has so many pointers that a collection would cost more than new pages.
func Collect(garbage int) {
	const worthwhile, mostScanned = 4 << 20, 2
	if garbage < worthwhile {
		return
	}
	scannable := []metrics.Sample{{Name: "/gc/scan/heap:bytes"}}
	if metrics.Read(scannable); scannable[0].Value.Uint64() <= mostScanned*uint64(garbage) {
		runtime.GC()
	}
}
