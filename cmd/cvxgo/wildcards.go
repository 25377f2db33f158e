package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// expandWildcards does for the names of files what the shells of Windows leave to each program.
// A pattern that matches nothing stays, so that the error names it.
func expandWildcards(words []string) []string {
	var all []string
	for _, word := range words {
		if found := matchingFiles(word); len(found) > 0 {
			all = append(all, found...)
		} else {
			all = append(all, word)
		}
	}
	return all
}

// expandDataFlags repeats --data for each file that its value matches.
func expandDataFlags(flags []string) []string {
	const prefix = "--data="
	var all []string
	for _, flag := range flags {
		pattern, ok := strings.CutPrefix(flag, prefix)
		if !ok {
			all = append(all, flag)
			continue
		}
		for _, path := range expandWildcards([]string{pattern}) {
			all = append(all, prefix+path)
		}
	}
	return all
}

// matchingFiles follows Windows rather than filepath.Glob: only * and ? are special, and letter case does not count.
func matchingFiles(pattern string) []string {
	// The volume of a long path is \\?\C:.
	if !strings.ContainsAny(pattern[len(filepath.VolumeName(pattern)):], "*?") {
		if _, err := os.Lstat(pattern); err != nil {
			return nil
		}
		return []string{pattern}
	}
	above, name := filepath.Split(strings.TrimRight(filepath.FromSlash(pattern), string(filepath.Separator)))
	folders := []string{above}
	if strings.ContainsAny(above[len(filepath.VolumeName(above)):], "*?") {
		folders = matchingFiles(above)
		for i := range folders {
			folders[i] += string(filepath.Separator)
		}
	}
	var found []string
	for _, folder := range folders {
		if strings.ContainsAny(name, "*?") {
			found = append(found, matchingEntries(folder, name)...)
		} else {
			found = append(found, matchingFiles(folder+name)...)
		}
	}
	return found
}

// matchingEntries leaves out the names that start with a dot, as other shells do, unless the pattern starts so too.
func matchingEntries(folder, pattern string) []string {
	expression := strings.NewReplacer(`\*`, ".*", `\?`, ".").Replace(regexp.QuoteMeta(strings.ToValidUTF8(pattern, "?")))
	matcher := regexp.MustCompile("(?is)^" + expression + "$")
	entries, _ := os.ReadDir(folder + ".") // a folder that cannot be read has no matches
	entries = slices.DeleteFunc(entries, func(e os.DirEntry) bool {
		return !matcher.MatchString(e.Name()) || e.Name()[0] == '.' && pattern[0] != '.'
	})
	paths := make([]string, len(entries))
	for i, e := range entries {
		paths[i] = folder + e.Name()
	}
	return paths
}
