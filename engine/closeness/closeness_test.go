package closeness

import (
	"cmp"
	"slices"
	"testing"

	gocmp "github.com/google/go-cmp/cmp"

	"github.com/holespan/holespan/engine/graph"
	"github.com/holespan/holespan/internal/sample"
)

func plainPick(g *graph.Graph, v int32, radius int) Pick {
	depths := slices.Repeat([]int{-1}, g.Nodes())
	depths[v] = 0
	pick := Pick{Node: v}
	for queue := []int32{v}; len(queue) > 0; queue = queue[1:] {
		at := queue[0]
		pick.Component++
		if depths[at] <= radius {
			pick.Sum += int64(depths[at])
		}
		for _, u := range g.Neighbors(at) {
			if depths[u] < 0 {
				depths[u] = depths[at] + 1
				queue = append(queue, u)
			}
		}
	}
	return pick
}

func plainPicks(g *graph.Graph, radius int) (picks []Pick) {
	for v := range int32(g.Nodes()) {
		if g.Degree(v) > 0 {
			picks = append(picks, plainPick(g, v, radius))
		}
	}
	return picks
}

func plainBest(g *graph.Graph, picks []Pick, k int) []Pick {
	slices.SortFunc(picks, func(a, b Pick) int {
		return cmp.Or(b.Component-a.Component, int(a.Sum-b.Sum), g.Degree(b.Node)-g.Degree(a.Node), int(a.Node-b.Node))
	})
	return picks[:min(k, len(picks))]
}

func testGraphs() (graphs []*graph.Graph) {
	for seed := range uint64(24) {
		n := 20 + 30*int(seed)
		graphs = append(graphs, sample.Random(seed, n, n*(1+int(seed%6))/3, graph.Options{}))
	}
	ring := append(sample.Edges(sample.Path(300)), [2]int32{0, 299})
	// A dense core with a tail so long that the best nodes lie on the tail.
	comet := append(sample.Edges(sample.Random(1, 200, 900, graph.Options{})), sample.Edges(sample.Path(700))[199:]...)
	return append(graphs, sample.FromEdges(300, ring), sample.FromEdges(700, comet), sample.Path(3000),
		sample.PreferentialAttachment(1, 900, 1), sample.PreferentialAttachment(2, 900, 2))
}

func TestTopEqualsSearchingFromEveryNode(t *testing.T) {
	for i, g := range testGraphs() {
		all := plainPicks(g, g.Nodes())
		for _, k := range []int{1, 7, 100, g.Nodes()} {
			got, err := Top(t.Context(), g, k)
			if err != nil {
				t.Fatal(err)
			}
			if want := plainBest(g, all, k); !slices.Equal(want, got) {
				t.Fatalf("graph %d, k=%d:\n%s", i, k, gocmp.Diff(want, got))
			}
		}
	}
}

func TestBoundedFollowsTheDefinition(t *testing.T) {
	for i, g := range testGraphs() {
		for radius := 1; radius <= 3; radius++ {
			excluded := []int32{0, 3}
			near := slices.DeleteFunc(plainPicks(g, radius), func(p Pick) bool { return slices.Contains(excluded, p.Node) })
			slices.SortFunc(near, func(a, b Pick) int {
				return cmp.Or(int(b.Sum-a.Sum), g.Degree(b.Node)-g.Degree(a.Node), int(a.Node-b.Node))
			})
			for _, candidates := range []int{3, 70} {
				var full []Pick
				for _, p := range near[:min(candidates, len(near))] {
					full = append(full, plainPick(g, p.Node, g.Nodes()))
				}
				got, err := Bounded(t.Context(), g, 5, candidates, radius, excluded)
				if err != nil {
					t.Fatal(err)
				}
				if diff := gocmp.Diff(plainBest(g, full, 5), got); diff != "" {
					t.Fatalf("graph %d, radius %d, %d candidates:\n%s", i, radius, candidates, diff)
				}
			}
		}
	}
}
