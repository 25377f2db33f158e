package textfile

import "strings"

// CutPart splits FILE#PART, where the part is a sheet, a range or a table. A file whose
// own name has "#" in it is taken whole, and so is a path that leads to no file.
func CutPart(path string, exists func(string) bool) (file, part string) {
	if !strings.Contains(path, "#") || exists(path) {
		return path, ""
	}
	for at := strings.LastIndexByte(path, '#'); at > 0; at = strings.LastIndexByte(path[:at], '#') {
		if exists(path[:at]) {
			return path[:at], path[at+1:]
		}
	}
	return path, ""
}
