// Package memory refuses large allocations that the process could not get, since
// Go cannot recover from one that fails. The account is that of the whole process,
// so goroutines share it.
package memory

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"runtime/metrics"
	"sync"
	"time"
)

// ErrOutOfMemory matches every [Error].
var ErrOutOfMemory = errors.New("out of memory")

// Error is a refusal. Its amounts are for the whole process, in bytes.
type Error struct {
	// Task is what needs the memory, such as "compiling".
	Task              string
	Needed, Available int64
	// Source says what sets the available amount.
	Source string
	// Final means that no setting raises that amount.
	Final bool
}

func (e *Error) Error() string {
	text := fmt.Sprintf("%s needs at least %s of memory, but there is %s (%s); make the problem smaller",
		e.Task, Format(e.Needed), Format(e.Available), e.Source)
	if !e.Final {
		text += ", or override that amount with --max-memory"
	}
	return text
}

// Is reports whether target is [ErrOutOfMemory].
func (e *Error) Is(target error) bool { return target == ErrOutOfMemory }

// Format writes a number of bytes with three digits, such as "3.73 GiB".
func Format(bytes int64) string {
	size, units := float64(bytes), []string{"bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"}
	for ; size >= 999.5; size /= 1024 {
		units = units[1:]
	}
	return fmt.Sprintf("%.3g %s", size, units[0])
}

const (
	// Small is the size below which an allocation is not worth a check.
	Small = 1 << 20
	// Garbage is collected when a request would pass collectShare of the limit, and the
	// request is refused if it then passes usableShare. The gap keeps collections apart,
	// and the rest is for small allocations and the gaps between large ones.
	collectShare, usableShare = 0.95, 0.91
)

var account struct {
	sync.Mutex
	// reserved has been granted, and is perhaps not allocated yet.
	reserved int64
	watcher  func(expected int64)
}

// Watch has f called with the memory that is in use or granted: after each request, and at an interval
// for as long as the process runs. No request passes during a call.
func Watch(interval time.Duration, f func(expected int64)) {
	account.Lock()
	defer account.Unlock()
	account.watcher = f
	go func() {
		for range time.Tick(interval) {
			account.Lock()
			f(readUsage().inUse + account.reserved)
			account.Unlock()
		}
	}()
}

// Check returns an [*Error] unless that many more bytes can be allocated.
func Check(task string, bytes int64) error {
	if bytes < Small {
		return nil
	}
	var r Reservation
	defer r.Release()
	return r.Reserve(task, bytes)
}

// CheckIndexed is like [Check] for entries of a size that are reached by 32-bit indexes.
func CheckIndexed(task string, entries, size int64) error {
	if err := Check(task, entries*size); err != nil || entries <= math.MaxInt32 {
		return err
	}
	return &Error{task, entries * size, math.MaxInt32 * size, "the limit of 32-bit indexes", true}
}

// Reservation keeps other goroutines from counting on memory that is about to be allocated.
type Reservation struct{ bytes int64 }

// Reserve is like [Check], and holds the bytes until the next call or Release.
func (r *Reservation) Reserve(task string, bytes int64) error {
	r.Release()
	account.Lock()
	defer account.Unlock()
	bytes = min(bytes, math.MaxInt64/4)
	used := readUsage()
	limit := currentLimit(used)
	needed, fits := limit.admits(used, account.reserved+bytes, collectShare)
	if !fits && bytes < limit.bytes {
		runtime.GC()
		needed, fits = limit.admits(readUsage(), account.reserved+bytes, usableShare)
	}
	if !fits {
		return &Error{Task: task, Needed: needed, Available: limit.bytes, Source: limit.source}
	}
	if r.bytes, account.reserved = bytes, account.reserved+bytes; account.watcher != nil {
		account.watcher(used.inUse + account.reserved)
	}
	return nil
}

// Release ends the reservation.
func (r *Reservation) Release() {
	if r.bytes > 0 {
		account.Lock()
		defer account.Unlock()
		r.bytes, account.reserved = 0, account.reserved-r.bytes
	}
}

// usage is what the Go runtime has mapped, and how much of that is not free.
type usage struct{ mapped, inUse int64 }

func readUsage() usage {
	samples := [...]metrics.Sample{
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/free:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
	}
	metrics.Read(samples[:])
	mapped := samples[0].Value.Uint64()
	return usage{int64(mapped), int64(mapped - samples[1].Value.Uint64() - samples[2].Value.Uint64())}
}
