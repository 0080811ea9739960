package load

import (
	"context"
	"sort"

	"github.com/holespan/holespan/engine/community"
	"github.com/holespan/holespan/engine/graph"
)

// order lists the nodes so that linked ones lie close together. Most of the server's work for a relationship goes
// into locking and rewriting its two ends, which a transaction does once for each node, and not at all for a node
// that it has just created.
type order struct {
	nodes []int32
	// starts holds the cost of all nodes before each place, and then the total. A node costs 1 and half its edges.
	starts []int
}

// newOrder goes through the communities one by one, each breadth first.
func newOrder(ctx context.Context, g *graph.Graph) (order, error) {
	cover, err := community.Leiden(ctx, g, 1)
	if err != nil {
		return order{}, err
	}
	o, placed := order{nodes: make([]int32, 0, g.Nodes()), starts: make([]int, 1, g.Nodes()+1)}, make([]bool, g.Nodes())
	place := func(v int32) {
		if !placed[v] {
			placed[v], o.nodes = true, append(o.nodes, v)
			o.starts = append(o.starts, o.cost()+1+g.Degree(v)/2)
		}
	}
	for root := range int32(g.Nodes()) {
		next := len(o.nodes)
		for place(root); next < len(o.nodes); next++ {
			for _, u := range g.Neighbors(o.nodes[next]) {
				if cover.Of(u)[0] == cover.Of(root)[0] {
					place(u)
				}
			}
		}
	}
	return o, nil
}

func (o order) cost() int { return o.starts[len(o.starts)-1] }

// between returns the nodes whose costs start in [lo, hi).
func (o order) between(lo, hi int) []int32 {
	return o.nodes[sort.SearchInts(o.starts, lo):sort.SearchInts(o.starts, hi)]
}
