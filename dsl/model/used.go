package model

// Used returns the names of the params and sets that the problem depends on.
func (in *Instance) Used() []string {
	in.mu.Lock()
	defer in.mu.Unlock()
	return in.evaluator.Used()
}
