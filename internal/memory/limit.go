package memory

import (
	"math"
	"runtime/debug"
	"time"
)

// limit is the most bytes that the Go runtime may hold, and what says so.
type limit struct {
	bytes  int64
	source string
	// addresses, unless 0, bounds what it may map. It never unmaps what it has freed.
	addresses int64
}

func (l *limit) lower(bytes int64, source string) {
	if bytes < l.bytes {
		l.bytes, l.source = max(bytes, 0), source
	}
}

func (l *limit) lowerAddresses(bytes int64, source string) {
	if l.lower(bytes, source); l.addresses == 0 || bytes < l.addresses {
		l.addresses = max(bytes, 1)
	}
}

// gapShare is the share of the freed addresses that one request is trusted to find in usable pieces.
const gapShare = 0.25

// admits returns the limit that a request would need, and whether that is this one or less.
func (l *limit) admits(used usage, bytes int64, share float64) (needed int64, ok bool) {
	needed = int64(float64(used.inUse+bytes) / share)
	grown := (float64(used.mapped+bytes) - gapShare*float64(used.mapped-used.inUse)) / share
	if l.addresses > 0 && int64(grown) > l.addresses {
		return max(needed, int64(grown)), false
	}
	return needed, needed <= l.bytes
}

// The account's lock guards these.
var (
	override int64
	detected limit
	// detectedAt lets the amount follow what other processes take.
	detectedAt time.Time
)

// SetLimit replaces the amount that the system reports, or with 0 goes back to it.
// It returns the former setting.
func SetLimit(bytes int64) (former int64) {
	account.Lock()
	defer account.Unlock()
	former, override = override, max(bytes, 0)
	return former
}

func currentLimit(used usage) limit {
	if override > 0 {
		return limit{bytes: override, source: "the limit that was set"}
	}
	if time.Since(detectedAt) > time.Second {
		detected, detectedAt = limit{bytes: math.MaxInt, source: "the address space"}, time.Now()
		detected.detect(used)
	}
	l := detected
	l.lower(debug.SetMemoryLimit(-1), "GOMEMLIMIT")
	return l
}
