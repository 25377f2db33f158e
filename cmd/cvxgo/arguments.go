package main

import (
	"slices"
	"strings"

	"github.com/alecthomas/kong"
)

// arrange puts the arguments in the order that kong needs: the command, its flags,
// and then its files, all together. Users may mix them as they like. On a system
// whose shell leaves wildcards to the program, it expands those in the files.
func arrange(app *kong.Application, args []string, system string) []string {
	takesValue := valueFlags(app)
	var flags, words []string
	for i := 0; i < len(args); i++ {
		switch arg := args[i]; {
		case arg == "--":
			words, i = append(words, args[i+1:]...), len(args)
		case arg == "-" || !strings.HasPrefix(arg, "-"):
			words = append(words, arg)
		case takesValue[arg] != "" && i+1 < len(args) && !strings.HasPrefix(args[i+1], "--"):
			flags, i = append(flags, takesValue[arg]+"="+args[i+1]), i+1
		default:
			flags = append(flags, arg)
		}
	}
	if len(words) > 0 && (words[0] == "help" || words[0] == "version") {
		flags, words = append(flags, "--"+words[0]), words[1:]
	}
	node, depth := app.Node, 0
	for ; depth < len(words) && len(node.Children) > 0; depth++ {
		at := slices.IndexFunc(node.Children, func(child *kong.Node) bool { return child.Name == words[depth] })
		if at < 0 {
			return slices.Concat(words, flags) // kong suggests the nearest command
		}
		node = node.Children[at]
	}
	if system == "windows" {
		words, flags = slices.Concat(words[:depth], expandWildcards(words[depth:])), expandDataFlags(flags)
	}
	if slices.ContainsFunc(words, func(word string) bool { return len(word) > 1 && word[0] == '-' }) {
		return slices.Concat(words[:depth], flags, []string{"--"}, words[depth:])
	}
	return slices.Concat(words, flags)
}

// valueFlags maps each spelling of a flag that takes a value to its long one.
func valueFlags(app *kong.Application) map[string]string {
	long := map[string]string{}
	for nodes := []*kong.Node{app.Node}; len(nodes) > 0; nodes = append(nodes[1:], nodes[0].Children...) {
		for _, flag := range nodes[0].Flags {
			if !flag.IsBool() {
				long["--"+flag.Name], long["-"+string(flag.Short)] = "--"+flag.Name, "--"+flag.Name
			}
		}
	}
	return long
}
