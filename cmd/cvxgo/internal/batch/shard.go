package batch

import (
	"fmt"
	"strconv"
	"strings"
)

// Shard is part Index of Count, counted from 1. It has every Count-th job, so that
// slow stretches of a grid are spread out. The zero Shard is the whole.
type Shard struct{ Index, Count int }

// IsSet reports whether s is a part and not the zero Shard.
func (s Shard) IsSet() bool { return s.Count > 0 }

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// MarshalText writes "I/N".
func (s Shard) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText reads "I/N".
func (s *Shard) UnmarshalText(text []byte) error {
	first, second, _ := strings.Cut(string(text), "/")
	index, indexErr := strconv.Atoi(first)
	count, countErr := strconv.Atoi(second)
	if indexErr != nil || countErr != nil || index < 1 || index > count {
		return fmt.Errorf("expected I/N with I from 1 to N, such as 3/8, but got %q", text)
	}
	*s = Shard{index, count}
	return nil
}

// Size returns how many of the jobs are the shard's.
func (s Shard) Size(total int) int {
	switch {
	case !s.IsSet():
		return total
	case total < s.Index:
		return 0
	}
	return (total-s.Index)/s.Count + 1
}

// job returns the index of the shard's k-th job.
func (s Shard) job(k int) int {
	if !s.IsSet() {
		return k
	}
	return s.Index - 1 + k*s.Count
}
