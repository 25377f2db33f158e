package batch

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/cvxgo/cvxgo/cmd/cvxgo/internal/safefile"
	"github.com/cvxgo/cvxgo/internal/num"
	"github.com/cvxgo/cvxgo/internal/textfile"
)

// fileFormat is the version of the shard files.
const fileFormat = 1

// Float is a number that comes back from JSON exactly, also if it is not finite.
type Float float64

// MarshalJSON writes a number that is not finite as a string.
func (f Float) MarshalJSON() ([]byte, error) {
	text := strconv.FormatFloat(float64(f), 'g', -1, 64)
	if !num.IsFinite(float64(f)) {
		text = `"` + text + `"`
	}
	return []byte(text), nil
}

// UnmarshalJSON reads what MarshalJSON writes.
func (f *Float) UnmarshalJSON(b []byte) error {
	v, err := strconv.ParseFloat(strings.Trim(string(b), `"`), 64)
	*f = Float(v)
	return err
}

// Identity describes a run: its model, data, seed and so on, each under a name that
// a user knows. Shards belong together if their identities are equal.
type Identity map[string]string

// Part is the content of a shard's file. Header, which is the same in all shards,
// holds what the final result needs beside the items.
type Part[H, T any] struct {
	Format   int       `json:"cvxgo_shard"`
	Kind     string    `json:"kind"`
	Shard    Shard     `json:"shard"`
	Total    int       `json:"total"`
	Identity Identity  `json:"identity"`
	Header   H         `json:"header"`
	Items    []Item[T] `json:"items"`
}

// Encode returns the shard's file. It sets the format itself.
func (p Part[H, T]) Encode() ([]byte, error) {
	p.Format = fileFormat
	content, err := json.Marshal(p)
	return append(content, '\n'), err
}

type rawPart = Part[json.RawMessage, json.RawMessage]

// Merged is a complete run, put together from its shards.
type Merged struct {
	// Kind names the command that made the shards.
	Kind string

	header json.RawMessage
	items  []Item[json.RawMessage]
}

// Merge reads shard files, gzipped or not, in any order. It refuses shards that are
// missing, repeated, unfinished or from another run.
func Merge(paths []string, maxBytes int64) (*Merged, error) {
	var first *rawPart
	var items []Item[json.RawMessage]
	pathOf := map[int]string{}
	for _, path := range paths {
		part, err := readPart(path, maxBytes)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, safefile.Cause(err))
		}
		first = cmp.Or(first, part)
		if what := difference(first, part); what != "" {
			return nil, fmt.Errorf("the shards %s and %s do not match: they differ in %s", paths[0], path, what)
		}
		if earlier, ok := pathOf[part.Shard.Index]; ok {
			return nil, fmt.Errorf("shard %v is repeated: it is in %s and in %s", part.Shard, earlier, path)
		}
		pathOf[part.Shard.Index], items = path, append(items, part.Items...)
	}
	if first == nil {
		return nil, errors.New("there are no shards to merge")
	}
	if len(pathOf) < first.Shard.Count {
		return nil, missingShards(pathOf, first.Shard.Count)
	}
	slices.SortFunc(items, func(a, b Item[json.RawMessage]) int { return cmp.Compare(a.Index, b.Index) })
	return &Merged{Kind: first.Kind, header: first.Header, items: items}, nil
}

func readPart(path string, maxBytes int64) (*rawPart, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	text, err := textfile.ReadText(file, maxBytes)
	if err != nil {
		return nil, err
	}
	var part rawPart
	switch err := json.Unmarshal([]byte(text), &part); {
	case strings.TrimSpace(text) == "":
		return nil, errors.New("the file is empty; the run of this shard seems to have failed")
	case !strings.Contains(text, `"cvxgo_shard"`):
		return nil, errors.New("this is not a shard; shards are what a command prints with --shard I/N")
	case err != nil || !part.Shard.IsSet() || part.Total < 0:
		return nil, errors.New("the shard is damaged or cut short; run it again")
	case part.Format != fileFormat:
		return nil, fmt.Errorf("the shard has format %d, which this version cannot read", part.Format)
	case len(part.Items) != part.Shard.Size(part.Total):
		return nil, fmt.Errorf("shard %v is unfinished: it has %d of its %d results; run it again", part.Shard, len(part.Items), part.Shard.Size(part.Total))
	}
	for k, item := range part.Items {
		if item.Index != part.Shard.job(k) {
			return nil, fmt.Errorf("the shard is damaged: result %d does not belong to shard %v", item.Index, part.Shard)
		}
	}
	return &part, nil
}

func difference(a, b *rawPart) string {
	switch {
	case a.Kind != b.Kind:
		return "the command that made them"
	case a.Shard.Count != b.Shard.Count:
		return fmt.Sprintf("the number of shards (%d and %d)", a.Shard.Count, b.Shard.Count)
	}
	for _, key := range slices.Concat(slices.Sorted(maps.Keys(a.Identity)), slices.Sorted(maps.Keys(b.Identity))) {
		if a.Identity[key] != b.Identity[key] {
			return key
		}
	}
	if a.Total != b.Total || !bytes.Equal(compact(a.Header), compact(b.Header)) {
		return "their size or their columns"
	}
	return ""
}

func compact(value json.RawMessage) []byte {
	var b bytes.Buffer
	_ = json.Compact(&b, value) // it was checked when it was read
	return b.Bytes()
}

func missingShards(present map[int]string, count int) error {
	const mostListed = 10
	var missing []string
	for i := 1; i <= count && len(missing) < mostListed; i++ {
		if _, ok := present[i]; !ok {
			missing = append(missing, Shard{i, count}.String())
		}
	}
	if more := count - len(present) - len(missing); more > 0 {
		missing = append(missing, fmt.Sprintf("and %d more", more))
	}
	return fmt.Errorf("not all shards are here; missing: %s", strings.Join(missing, ", "))
}

// Decode returns the header and all items of a merged run, in order.
func Decode[H, T any](m *Merged) (header H, items []Item[T], err error) {
	err = json.Unmarshal(m.header, &header)
	items = make([]Item[T], len(m.items))
	for k := 0; k < len(items) && err == nil; k++ {
		items[k].Index = m.items[k].Index
		err = json.Unmarshal(m.items[k].Value, &items[k].Value)
	}
	if err != nil {
		err = fmt.Errorf("a shard is damaged: %w", err)
	}
	return header, items, err
}
