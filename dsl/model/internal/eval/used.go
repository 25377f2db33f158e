package eval

// Used returns the names of the params and sets that the problem has needed.
func (e *Evaluator) Used() []string {
	var names []string
	for _, d := range e.live("param", "set") {
		if e.slotOf(d).used {
			names = append(names, d.Label)
		}
	}
	return names
}
