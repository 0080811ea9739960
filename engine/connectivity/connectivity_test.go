package connectivity

import (
	"context"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/holespan/holespan/engine/graph"
	"github.com/holespan/holespan/internal/dataset"
	"github.com/holespan/holespan/internal/sample"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// without returns g with the edges of the given nodes taken out.
func without(g *graph.Graph, removed ...int32) *graph.Graph {
	return sample.FromEdges(g.Nodes(), slices.DeleteFunc(sample.Edges(g), func(edge [2]int32) bool {
		return slices.Contains(removed, edge[0]) || slices.Contains(removed, edge[1])
	}))
}

// slowPairs counts the connected pairs that do not include skip.
func slowPairs(g *graph.Graph, skip int32) (pairs int64) {
	labels, _ := g.Components()
	for v := range int32(g.Nodes()) {
		for u := range v {
			if labels[u] == labels[v] && u != skip && v != skip {
				pairs++
			}
		}
	}
	return pairs
}

// slowGreedy tries every node in every round. With cutsOnly it follows CutGreedy, with lowestLeft as the fallback.
func slowGreedy(g *graph.Graph, k int, cutsOnly bool) *Result {
	want := &Result{Scores: make([]float64, g.Nodes()), Pairs: slowPairs(g, -1)}
	for round := range k {
		left := without(g, want.Picks...)
		best, bestScore := int32(-1), int64(-1)
		for v := range int32(g.Nodes()) {
			skip := int32(-1)
			if cutsOnly {
				skip = v
			}
			score := slowPairs(left, skip) - slowPairs(without(left, v), skip)
			if round == 0 {
				want.Scores[v] = float64(score)
			}
			if g.Degree(v) == 0 || slices.Contains(want.Picks, v) || cutsOnly && score == 0 {
				continue
			}
			if score > bestScore || score == bestScore && g.Degree(v) > g.Degree(best) {
				best, bestScore = v, score
			}
		}
		if best < 0 && cutsOnly {
			best, bestScore = lowestLeft(left), 0
		}
		if best < 0 {
			break
		}
		want.Picks, want.Scores[best] = append(want.Picks, best), float64(bestScore)
	}
	want.PairsLeft = slowPairs(without(g, want.Picks...), -1)
	return want
}

func lowestLeft(left *graph.Graph) int32 {
	if edges := sample.Edges(left); len(edges) > 0 {
		return edges[0][0]
	}
	return -1
}

func smallGraph(seed uint64) *graph.Graph {
	return sample.Random(seed, 4+int(seed%17), 2+int(seed*7%45), graph.Options{})
}

func TestGreedyMatchesDefinition(t *testing.T) {
	for seed := range uint64(80) {
		g, k := smallGraph(seed), 1+int(seed%11)
		got := must(Greedy(t.Context(), g, k))
		if diff := cmp.Diff(slowGreedy(g, k, false), got); diff != "" {
			t.Fatalf("seed %d (-want +got):\n%s", seed, diff)
		}
		if left := must(PairsLeft(t.Context(), g, got.Picks)); left != got.PairsLeft {
			t.Fatalf("seed %d: PairsLeft is %d, want %d", seed, left, got.PairsLeft)
		}
	}
}

func TestCutGreedyMatchesDefinition(t *testing.T) {
	for seed := range uint64(80) {
		g, k := smallGraph(seed), 1+int(seed%11)
		got := must(CutGreedy(t.Context(), g, k, func(_ context.Context, removed []int32) (int32, bool, error) {
			v := lowestLeft(without(g, removed...))
			return v, v >= 0, nil
		}))
		if diff := cmp.Diff(slowGreedy(g, k, true), got); diff != "" {
			t.Fatalf("seed %d (-want +got):\n%s", seed, diff)
		}
	}
}

func TestCutScoresMatchDefinition(t *testing.T) {
	for seed := range uint64(80) {
		g := smallGraph(seed)
		labels, sizes := g.Components()
		for v, got := range must(CutScores(t.Context(), g)) {
			pieceOf, pieceSizes := without(g, int32(v)).Components()
			touched, want := map[int32]bool{}, 0
			for _, u := range g.Neighbors(int32(v)) {
				if piece := pieceOf[u]; !touched[piece] {
					touched[piece] = true
					want += pieceSizes[piece] * (sizes[labels[v]] - pieceSizes[piece])
				}
			}
			if len(touched) < 2 {
				want = 0
			}
			if got != float64(want) {
				t.Fatalf("seed %d: node %d scores %v, want %d", seed, v, got, want)
			}
		}
	}
}

// Without member 1 the club's 561 pairs fall to those within pieces of 27, 5 and 1 members: 351 + 10.
func TestKarate(t *testing.T) {
	g, _ := sample.Karate()
	got := must(Greedy(t.Context(), g, 3))
	if first := got.Picks[0]; g.Key(first) != "1" || got.Scores[first] != 200 {
		t.Errorf("the first pick is %s with %v, want 1 with 200", g.Key(first), got.Scores[first])
	}
}

func TestGrQc(t *testing.T) {
	g := dataset.Graph(t, "snap/ca-GrQc.txt.gz")
	got := must(Greedy(t.Context(), g, 1))
	if got.Pairs != 8_644_014 {
		t.Errorf("%d connected pairs, want 8644014", got.Pairs)
	}
	for key, want := range map[string]float64{"7650": 164_759, "6583": 99_239} {
		if v, _ := g.Index(key); got.Scores[v] != want {
			t.Errorf("node %s scores %v, want %v", key, got.Scores[v], want)
		}
	}
}

func TestLongPathIsCutInTheMiddle(t *testing.T) {
	got := must(Greedy(t.Context(), sample.Path(399_999), 3))
	if want := []int32{199_999, 99_999, 299_999}; !slices.Equal(got.Picks, want) {
		t.Errorf("picks %v, want %v", got.Picks, want)
	}
}

func BenchmarkGreedy(b *testing.B) {
	g := dataset.Graph(b, "snap/com-dblp.tsv.gz")
	for b.Loop() {
		must(Greedy(b.Context(), g, 50))
	}
}
