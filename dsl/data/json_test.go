package data

import (
	"fmt"
	"strings"
	"testing"
)

func arrayOf(content string) string {
	value, err := ReadJSON("t.json", []byte(content), 0)
	if err != nil {
		return err.Error()
	}
	return show(value.Array())
}

func TestJSONArrays(t *testing.T) {
	for content, want := range map[string]string{
		"\ufeff3":                         "[] [3] []",
		"[]":                              "[0] [] [[]]",
		"// rows\n[[1, 2], [3, null],]":   "[2 2] [1 2 3 NaN] [[] []]",
		`[NaN, -Infinity, true, "3%"]`:    "[4] [NaN -Inf 1 0.03] [[]]",
		`{"b": [1, 2], "\u00e9": [3, 4]}`: "[2 2] [1 2 3 4] [[b é] []]",
		`{"a": {"x": 1, "y": 2}, "b": {"y": 4, "x": 3}}`:           "[2 2] [1 2 3 4] [[a b] [x y]]",
		`[{"k": "a", "x": 1, "y": 2}, {"y": 4, "x": 3, "k": "b"}]`: "[2 2] [1 2 3 4] [[a b] [x y]]",

		"":                        "t.json: the file is empty",
		"[[1, 2],\n [3]]":         "t.json:2:2: this is a list of 1, but the first entry at its depth is a list of 2; all rows must be alike",
		"[1, [2]]":                "t.json:1:5: this is a list of 1, but the first entry at its depth is a single value",
		`{"é": 1, "b": "x"}`:      `t.json:1:15: entry ["b"]: "x" is not a number`,
		`[1, "1,200"]`:            `"1,200" is ambiguous`,
		`[{"x": 1}, {"y": 1}]`:    `lacks the key "x"`,
		`{"a": 1, "a": 2}`:        `t.json:1:10: the key "a" stands twice`,
		`{'a': 1}`:                "expected a key in double quotes",
		`[1 2]`:                   `t.json:1:4: this is not valid JSON: expected "," or "]", but found "2"`,
		`{"a": [1,`:               "the JSON ends too soon",
		`[1] [2]`:                 "the end of the file",
		`[1e999]`:                 "too large",
		strings.Repeat("[", 2000): "limit of 1000",
	} {
		if got := arrayOf(content); !strings.Contains(got, want) {
			t.Errorf("%.40q:\n got %s\nwant %s", content, got, want)
		}
	}
}

func TestJSONFields(t *testing.T) {
	for _, content := range []string{
		`{"asset": ["a", "b"], "mu": {"a": 1, "b": 2}}`,
		`[{"asset": "a", "mu": 1}, {"asset": "b", "mu": 2}]`,
	} {
		value, err := ReadJSON("t.json", []byte(content), 0)
		if err != nil {
			t.Fatal(err)
		}
		keys := value.Keys()
		if got := show(value.Field(keys[len(keys)-1]).Array()); got != "[2] [1 2] [[a b]]" {
			t.Errorf("%s: got %s", content, got)
		}
		names, err := value.Field("asset").Array()
		if err != nil || fmt.Sprint(names.Texts) != "[a b]" || names.Values != nil || value.Field("other") != nil {
			t.Errorf("%s: got %+v, %v", content, names, err)
		}
	}
}

func FuzzReadJSON(f *testing.F) {
	f.Add([]byte(`{"a": [[1, "2%"], [null, 4]], /* c */ "b": {"x": "\u00e9"}}`))
	f.Add([]byte(`[{"k": "a", "x": 1}, {"k": "b", "x": [2]}]`))
	f.Fuzz(func(t *testing.T, content []byte) {
		root, err := ReadJSON("t.json", content, 1<<20)
		if err != nil {
			return
		}
		values := []*JSON{root}
		for _, key := range root.Keys() {
			values = append(values, root.Field(key))
		}
		for _, value := range values {
			a, err := value.Array()
			if err != nil {
				continue
			}
			size := 1
			for _, n := range a.Shape {
				size *= n
			}
			if max(len(a.Values), len(a.Texts)) != size || size > 0 && a.Errorf(size-1, "").Line == 0 {
				t.Errorf("shape %v with %d values", a.Shape, len(a.Values))
			}
		}
	})
}
