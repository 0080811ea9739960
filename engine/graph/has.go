package graph

// Has reports whether a node with the key has been added.
func (b *Builder) Has(key string) bool {
	number, ok := plainNumber(key)
	if !ok {
		_, known := b.table.byText[key]
		return known
	}
	_, known := b.table.byNumber[number]
	return known || (number < int64(len(b.table.dense)) && b.table.dense[number] != 0)
}
