package main

import (
	"strings"
	"testing"

	"github.com/alecthomas/kong"
)

func TestEachCommandHasExamples(t *testing.T) {
	for nodes := kong.Must(&commands{}, kong.Name("cvxgo")).Model.Children; len(nodes) > 0; nodes = append(nodes[1:], nodes[0].Children...) {
		if _, examples, _ := strings.Cut(nodes[0].Detail, "Examples:"); !strings.Contains(examples, nodes[0].FullPath()) {
			t.Errorf("the help of %q has no example of it", nodes[0].FullPath())
		}
	}
}
