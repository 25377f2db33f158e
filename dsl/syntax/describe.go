package syntax

import "strings"

// describe gives the file and its statements their descriptions.
func describe(file *File, comments cursor) {
	alone, after := map[int]string{}, map[int]string{}
	for i := range comments {
		c := &comments[i]
		// "#>" marks the expectation of a test case, and "#!" an interpreter.
		if strings.HasPrefix(c.text, "#>") || strings.HasPrefix(c.text, "#!") {
			continue
		}
		text := strings.TrimFunc(strings.TrimLeft(c.text, "#"), isBlank)
		if line := file.lineOf(c.Start); c.first {
			alone[line] = text
		} else {
			after[line] = text
		}
	}
	file.Doc = takeOpening(file, alone)
	for _, s := range file.Statements {
		first, last := file.lineOf(s.Start), file.lineOf(s.End)
		top := first
		for has(alone, top-1) {
			top--
		}
		lines := take(alone, top)
		for _, line := range []int{first, last} {
			if text, ok := after[line]; ok && s.Word != "subject to" {
				lines = append(lines, text)
				delete(after, line)
			}
		}
		s.Doc = strings.TrimSpace(strings.Join(lines, "\n"))
	}
}

func has(comments map[int]string, line int) bool {
	_, ok := comments[line]
	return ok
}

// take removes and returns the run of comments that starts on a line.
func take(comments map[int]string, line int) []string {
	var lines []string
	for ; has(comments, line); line++ {
		lines = append(lines, comments[line])
		delete(comments, line)
	}
	return lines
}

func takeOpening(file *File, alone map[int]string) string {
	end := len(file.Text)
	if len(file.Statements) > 0 {
		end = file.Statements[0].Start
	}
	for line := 1; line <= file.lineOf(end); line++ {
		if has(alone, line) {
			return strings.TrimSpace(strings.Join(take(alone, line), "\n"))
		}
	}
	return ""
}
