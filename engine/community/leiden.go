package community

import (
	"context"
	"math/rand/v2"

	"github.com/holespan/holespan/engine/graph"
	"github.com/holespan/holespan/internal/work"
)

const (
	// passes is the number of Leiden passes, each from the result of the last.
	passes = 3
	// searchArcs is the size up to which a graph is searched from several starts: small graphs have poor local optima
	// that are far from the best, and starts cost little there.
	searchArcs = 1 << 17
	mostStarts = 8
)

// Leiden returns a partition of high modularity, by the method of Traag, Waltman and van Eck (2019). Every community
// is connected, and no single node can raise the modularity by moving. The same graph and seed give the same partition.
func Leiden(ctx context.Context, g *graph.Graph, seed uint64) (*Cover, error) {
	base := newLevel(g)
	random := rand.New(rand.NewPCG(seed, 0x1e1de2))
	starts := min(max(searchArcs/(len(base.targets)+1), 1), mostStarts)
	task := work.Start(ctx, "leiden", starts*(passes+1))
	defer task.Done()
	var best *Cover
	for range starts {
		labels := identity(g.Nodes())
		for range passes {
			if err := base.pass(ctx, labels, random); err != nil {
				return nil, err
			}
			task.Add(1)
		}
		if err := base.settle(ctx, labels); err != nil {
			return nil, err
		}
		task.Add(1)
		if cover, _ := FromLabels(labels); best == nil || Modularity(g, cover) > Modularity(g, best) {
			best = cover
		}
	}
	return best, nil
}

// pass improves result: it moves nodes, merges the well-knit parts of each community into single nodes, and repeats
// on that coarser graph until nothing merges.
func (l *level) pass(ctx context.Context, result []int32, random *rand.Rand) error {
	labels := append([]int32(nil), result...)
	// From here on, result holds each original node's node on the current level.
	copy(result, identity(len(result)))
	for {
		order := visitingOrder(l.nodes(), random)
		if _, err := l.move(ctx, labels, order); err != nil {
			return err
		}
		parts, err := l.refine(ctx, labels, compact(labels, l.nodes()), order)
		if err != nil {
			return err
		}
		count := compact(parts, l.nodes())
		if count == l.nodes() {
			break
		}
		coarseLabels := make([]int32, count)
		for v, part := range parts {
			coarseLabels[part] = labels[v]
		}
		for v, node := range result {
			result[v] = parts[node]
		}
		if l, err = l.aggregate(ctx, parts, count); err != nil {
			return err
		}
		labels = coarseLabels
	}
	for v, node := range result {
		result[v] = labels[node]
	}
	return nil
}

// visitingOrder shuffles runs of nodes and the nodes within each run, which keeps reads of the graph close together.
func visitingOrder(n int, random *rand.Rand) []int32 {
	const run = 64
	order := make([]int32, 0, n)
	for _, block := range random.Perm(work.Blocks(n, run)) {
		start := len(order)
		for v := block * run; v < min(n, (block+1)*run); v++ {
			order = append(order, int32(v))
			at := start + random.IntN(len(order)-start)
			order[at], order[len(order)-1] = order[len(order)-1], order[at]
		}
	}
	return order
}

// refine divides each community into connected parts: a node that is still alone joins the part of its own community
// that raises modularity most. Communities do not affect each other here, so they are worked on in parallel.
func (l *level) refine(ctx context.Context, labels []int32, count int, order []int32) ([]int32, error) {
	members := groupBy(labels, count, order)
	parts := identity(l.nodes())
	totals := append([]float64(nil), l.strengths...)
	joined := make([]bool, l.nodes())
	tallies := work.PerWorker(ctx, func() *tally { return newTally(l.nodes()) })
	err := work.For(ctx, count, max(count/256, 1), func(worker, lo, hi int) {
		t := tallies(worker)
		for i, v := range members.nodes[members.starts[lo]:members.starts[hi]] {
			if i%4096 == 4095 && ctx.Err() != nil {
				return
			}
			if joined[v] {
				continue
			}
			for j, u := range l.neighbors(v) {
				if labels[u] == labels[v] {
					t.add(parts[u], l.weight(l.offsets[v]+j))
				}
			}
			best, most, share := v, 0.0, l.strengths[v]/l.total
			for _, part := range t.seen {
				if gain := t.sums[part] - share*totals[part]; gain > most {
					best, most = part, gain
				}
			}
			t.reset()
			if best != v {
				parts[v], joined[best] = best, true
				totals[best] += l.strengths[v]
			}
		}
	})
	return parts, err
}
