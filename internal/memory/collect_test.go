package memory

import (
	"runtime"
	"runtime/debug"
	"testing"
)

func TestCollectOnlyWhereItPays(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	for _, c := range []struct {
		garbage, pointers int
		want              uint32
	}{{1 << 20, 0, 0}, {8 << 20, 0, 1}, {8 << 20, 8 << 20, 0}} {
		live := make([]*int, c.pointers)
		var before, after runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&before)
		Collect(c.garbage)
		if runtime.ReadMemStats(&after); after.NumGC-before.NumGC != c.want {
			t.Errorf("%+v: %d collections", c, after.NumGC-before.NumGC)
		}
		runtime.KeepAlive(live)
	}
}
