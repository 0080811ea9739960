package measure

import (
	"container/heap"
	"context"
	"slices"
)

// pairing is the state of the Hungarian method on a sparse table. A cell costs minus its nodes, and every row has a
// column of its own, at no cost, that stands for staying unpaired.
type pairing struct {
	table [][]cell
	// Prices keep every cost, less the prices of its row and column, at 0 or more, and at 0 for a pair.
	rowPrice, columnPrice []int
	// rowOf and columnOf hold the pairs, or -1.
	rowOf, columnOf []int32
}

// bestPairing returns the most nodes that a one-to-one pairing of the table's rows with labels can cover. It adds a
// cell to each row.
func bestPairing(ctx context.Context, table [][]cell, labels int) (int, error) {
	rows := len(table)
	p := pairing{
		table: table, rowPrice: make([]int, rows), columnPrice: make([]int, labels+rows),
		rowOf: slices.Repeat([]int32{-1}, labels+rows), columnOf: slices.Repeat([]int32{-1}, rows),
	}
	for row := range table {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		table[row] = append(table[row], cell{label: int32(labels + row)})
		p.add(int32(row))
	}
	covered := 0
	for row, cells := range table {
		covered += cells[slices.IndexFunc(cells, func(c cell) bool { return c.label == p.columnOf[row] })].nodes
	}
	return covered, nil
}

// add pairs one more row, along the cheapest path of exchanges that ends at a free column.
func (p *pairing) add(start int32) {
	settled := map[int32]offer{}
	var queue offers
	var last offer
	for row := start; row >= 0; row = p.rowOf[last.column] {
		for _, c := range p.table[row] {
			cost := last.cost - c.nodes - p.rowPrice[row] - p.columnPrice[c.label]
			heap.Push(&queue, offer{cost: cost, row: row, column: c.label, free: p.rowOf[c.label] < 0})
		}
		for done := true; done; _, done = settled[last.column] {
			last = heap.Pop(&queue).(offer)
		}
		settled[last.column] = last
	}
	p.rowPrice[start] += last.cost
	for column, o := range settled {
		if !o.free {
			p.columnPrice[column] -= last.cost - o.cost
			p.rowPrice[p.rowOf[column]] += last.cost - o.cost
		}
	}
	for column := last.column; column >= 0; {
		row := settled[column].row
		p.rowOf[column] = row
		column, p.columnOf[row] = p.columnOf[row], column
	}
}

// offer is a path that reaches a column from a row.
type offer struct {
	cost        int
	row, column int32
	free        bool
}

// offers is a heap. Among equal costs a free column comes first, as it ends the search.
type offers []offer

func (o offers) Len() int      { return len(o) }
func (o offers) Swap(i, j int) { o[i], o[j] = o[j], o[i] }
func (o offers) Less(i, j int) bool {
	return o[i].cost < o[j].cost || o[i].cost == o[j].cost && o[i].free && !o[j].free
}
func (o *offers) Push(x any) { *o = append(*o, x.(offer)) }
func (o *offers) Pop() any {
	last := (*o)[len(*o)-1]
	*o = (*o)[:len(*o)-1]
	return last
}
