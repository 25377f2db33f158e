package memory

import (
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
)

// procfs reads Linux's accounts of memory from a root file system.
type procfs struct{ root fs.FS }

// field returns the number after a key in a file of lines such as "MemAvailable: 12 kB".
// With the key "" it is the file's first word.
func (p procfs) field(file, key string) (bytes int64, ok bool) {
	text, _ := fs.ReadFile(p.root, file) // a file that is missing has no field
	for line := range strings.Lines(string(text)) {
		rest, found := strings.CutPrefix(line, key)
		if words := strings.Fields(rest); found && len(words) > 0 {
			bytes, err := strconv.ParseInt(words[0], 10, 64)
			if words[len(words)-1] == "kB" {
				bytes <<= 10
			}
			return bytes, err == nil && bytes < 1<<60 // cgroup v1 writes no limit as nearly 2⁶³
		}
	}
	return 0, false
}

// lowerLimit applies the physical memory, the control groups and the resource limits.
func (p procfs) lowerLimit(l *limit, used usage) {
	resident, _ := p.field("proc/self/status", "RssAnon:")
	if free, ok := p.field("proc/meminfo", "MemAvailable:"); ok {
		l.lower(free+resident, "the free physical memory")
	}
	groups, _ := fs.ReadFile(p.root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		switch parts := strings.SplitN(strings.TrimSpace(line), ":", 3); {
		case len(parts) < 3:
		case parts[1] == "":
			p.lowerToGroup(l, cgroupV2, parts[2], resident)
		case slices.Contains(strings.Split(parts[1], ","), "memory"):
			p.lowerToGroup(l, cgroupV1, parts[2], resident)
		}
	}
	for _, r := range [...]struct {
		limit, size, source string
		step                int64 // in which the Go runtime takes more
	}{
		{"Max data size", "VmData:", "ulimit -d", 8 << 20}, {"Max address space", "VmSize:", "ulimit -v", 64 << 20},
	} {
		if most, ok := p.field("proc/self/limits", r.limit); ok {
			size, _ := p.field("proc/self/status", r.size)
			l.lowerAddresses(most-max(size-used.mapped, 0)-r.step, r.source)
		}
	}
}

// cgroupFiles names the files of one version of control groups. Cached files count
// as used, but the kernel drops them before it kills.
type cgroupFiles struct {
	mount, limit, used string
	cached             [2]string
}

var (
	cgroupV1 = cgroupFiles{"sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", [2]string{"total_active_file ", "total_inactive_file "}}
	cgroupV2 = cgroupFiles{"sys/fs/cgroup", "memory.max", "memory.current", [2]string{"active_file ", "inactive_file "}}
)

// lowerToGroup applies a group and those above it. In a container only the top one may be there.
func (p procfs) lowerToGroup(l *limit, files cgroupFiles, group string, resident int64) {
	for group = path.Join("/", group); ; group = path.Dir(group) {
		folder := path.Join(files.mount, group)
		if most, ok := p.field(path.Join(folder, files.limit), ""); ok {
			used, _ := p.field(path.Join(folder, files.used), "")
			for _, key := range files.cached {
				cached, _ := p.field(path.Join(folder, "memory.stat"), key)
				used -= cached
			}
			l.lower(most-max(used-resident, 0), "the container's limit")
		}
		if group == "/" {
			return
		}
	}
}
