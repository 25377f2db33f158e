package canon

// Sources returns the forms behind a deferred column that the builder made by
// itself: a tie, or an image under a perspective. It is nil for any other column.
func (b *Builder) Sources(col int) []Affine {
	k := b.columns[col].block
	if k < 0 {
		return nil
	}
	run := b.blocks[k]
	if run.perspective != nil {
		return []Affine{b.Column(int(run.original)), run.perspective.scale}
	}
	if form, ok := run.definition.(tie); ok {
		return []Affine{Affine(form)}
	}
	return nil
}
