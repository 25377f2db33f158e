package memory

import (
	"errors"
	"math"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"
	"testing/fstest"
)

const mebibyte = 1 << 20

func TestLinuxLimits(t *testing.T) {
	const host = "MemTotal: 9000000 kB\nMemAvailable: 8192000 kB\n"
	for name, c := range map[string]struct {
		files  map[string]string
		want   int64
		source string
	}{
		"physical": {map[string]string{"proc/self/limits": "Max data size  unlimited  unlimited  bytes\n"}, 8010, "physical"},
		"group v2, set above it": {map[string]string{
			"proc/self/cgroup": "0::/a/b\n", "sys/fs/cgroup/a/b/memory.max": "max\n", "sys/fs/cgroup/a/memory.max": "1048576000\n",
			"sys/fs/cgroup/a/memory.current": "524288000\n", "sys/fs/cgroup/a/memory.stat": "anon 1\ninactive_file 104857600\nactive_file 104857600\n",
		}, 710, "container"},
		"group v1 in a container": {map[string]string{
			"proc/self/cgroup": "5:cpu:/x\n4:blkio,memory:/docker/abc\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "524288000\n",
		}, 500, "container"},
		"group v1 without a limit": {map[string]string{
			"proc/self/cgroup": "4:memory:/\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "9223372036854771712\n",
		}, 8010, "physical"},
		"data":      {map[string]string{"proc/self/limits": "Max data size  1048576000  unlimited  bytes\n"}, 1000 - 80 - 8, "ulimit -d"},
		"addresses": {map[string]string{"proc/self/limits": "Max address space  2097152000  unlimited  bytes\n"}, 2000 - 980 - 64, "ulimit -v"},
	} {
		root := fstest.MapFS{
			"proc/meminfo":     {Data: []byte(host)},
			"proc/self/status": {Data: []byte("VmSize:\t1024000 kB\nRssAnon:\t10240 kB\nVmData:\t102400 kB\n")},
		}
		for path, text := range c.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		l := limit{bytes: math.MaxInt64}
		procfs{root}.lowerLimit(&l, usage{mapped: 20 * mebibyte})
		if l.bytes != c.want*mebibyte || !strings.Contains(l.source, c.source) {
			t.Errorf("%s: got %s by %s, want %d MiB", name, Format(l.bytes), l.source, c.want)
		}
	}
}

func TestFreedAddressesAreTrustedOnlyInPart(t *testing.T) {
	used := usage{mapped: 900, inUse: 100}
	for _, c := range []struct {
		addresses, request int64
		want               bool
	}{{0, 700, true}, {1000, 700, false}, {1000, 200, true}} {
		l := limit{bytes: 1000, addresses: c.addresses}
		if _, ok := l.admits(used, c.request, usableShare); ok != c.want {
			t.Errorf("%+v: got %v", c, ok)
		}
	}
}

func TestReservationsShareTheLimit(t *testing.T) {
	defer SetLimit(SetLimit(1000 * mebibyte))
	var first Reservation
	if err := first.Reserve("one", 600*mebibyte); err != nil {
		t.Fatal(err)
	}
	err := Check("another", 600*mebibyte)
	if refusal, ok := errors.AsType[*Error](err); !ok || !errors.Is(err, ErrOutOfMemory) || refusal.Needed < 1200*mebibyte ||
		!strings.Contains(err.Error(), "another needs") || !strings.Contains(err.Error(), "0.977 GiB") {
		t.Errorf("got %v", err)
	}
	first.Release()
	if err := Check("another", 600*mebibyte); err != nil {
		t.Error(err)
	}
}

func TestGarbageIsCollectedBeforeARefusal(t *testing.T) {
	defer SetLimit(SetLimit(200 * mebibyte))
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	held := make([]byte, 120*mebibyte)
	if Check("more", 120*mebibyte) == nil {
		t.Error("memory in use was not counted")
	}
	runtime.KeepAlive(held)
	if err := Check("more", 120*mebibyte); err != nil {
		t.Error(err)
	}
}

func TestRuntimeLimitAndIndexRange(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(100 * mebibyte))
	if err := Check("it", 200*mebibyte); err == nil || !strings.Contains(err.Error(), "GOMEMLIMIT") {
		t.Errorf("got %v", err)
	}
	defer SetLimit(SetLimit(1 << 50))
	if err := CheckIndexed("it", math.MaxInt32, 8); err != nil {
		t.Error(err)
	}
	if err := CheckIndexed("it", 1<<32, 8); !errors.Is(err, ErrOutOfMemory) || !strings.Contains(err.Error(), "32 GiB of memory, but there is 16 GiB") {
		t.Errorf("got %v", err)
	}
}
