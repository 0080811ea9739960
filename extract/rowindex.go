package extract

// rowIndex finds a node's row by its id. Neo4j hands ids out from 0, so where the selected nodes are a fair share of
// the database most ids fit a plain array, which is smaller than a map and faster. The rest go in a map.
type rowIndex struct {
	// low holds one more than the row of each id below limit, or 0.
	low   []int32
	limit int64
	high  map[int64]int32
}

// newRowIndex returns an index for about that many nodes.
func newRowIndex(nodes int) *rowIndex {
	const idsPerNode = 4
	return &rowIndex{limit: idsPerNode * int64(nodes), high: map[int64]int32{}}
}

func (x *rowIndex) get(id int64) (row int32, found bool) {
	if id >= 0 && id < int64(len(x.low)) {
		return x.low[id] - 1, x.low[id] > 0
	}
	row, found = x.high[id]
	return row, found
}

func (x *rowIndex) set(id int64, row int32) {
	if id < 0 || id >= x.limit {
		x.high[id] = row
		return
	}
	if missing := int(id) + 1 - len(x.low); missing > 0 {
		x.low = append(x.low, make([]int32, missing)...)
	}
	x.low[id] = row + 1
}

func (x *rowIndex) remove(id int64) {
	if id >= 0 && id < int64(len(x.low)) {
		x.low[id] = 0
	}
	delete(x.high, id)
}
