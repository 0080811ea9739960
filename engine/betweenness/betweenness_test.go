package betweenness

import (
	"math"
	"strings"
	"testing"

	"github.com/holespan/holespan/engine/graph"
	"github.com/holespan/holespan/internal/sample"
)

// plain finds distances and path counts from powers of the adjacency matrix, and then tries every triple.
func plain(g *graph.Graph) []float64 {
	n := g.Nodes()
	distance, paths := make([][]int, n), make([][]float64, n)
	for s := range n {
		distance[s], paths[s] = make([]int, n), make([]float64, n)
		walks := make([]float64, n)
		walks[s] = 1
		for length := range n {
			longer := make([]float64, n)
			for v, count := range walks {
				if count > 0 && paths[s][v] == 0 {
					distance[s][v], paths[s][v] = length, count
				}
				for _, u := range g.Neighbors(int32(v)) {
					longer[u] += count
				}
			}
			walks = longer
		}
	}
	scores := make([]float64, n)
	for v := range n {
		for s := range n {
			for t := range s {
				if v != s && v != t && paths[s][t] > 0 && distance[s][v]+distance[v][t] == distance[s][t] {
					scores[v] += paths[s][v] * paths[v][t] / paths[s][t]
				}
			}
		}
	}
	return scores
}

func TestExactScoresFollowTheDefinition(t *testing.T) {
	for seed := range uint64(60) {
		n := 5 + int(seed)
		g := sample.Random(seed, n, n*(2+int(seed%7))/4, graph.Options{})
		got, err := Scores(t.Context(), g, 0, 0)
		if err != nil {
			t.Fatal(err)
		}
		for v, want := range plain(g) {
			if !(math.Abs(got[v]-want) <= 1e-9) {
				t.Fatalf("seed %d, node %d: got %v, want %v", seed, v, got[v], want)
			}
		}
	}
}

func TestSamplingIsUnbiased(t *testing.T) {
	const rounds = 4000
	g := sample.Random(3, 40, 55, graph.Options{})
	mean := make([]float64, g.Nodes())
	for seed := range uint64(rounds) {
		scores, err := Scores(t.Context(), g, 8, seed)
		if err != nil {
			t.Fatal(err)
		}
		for v, score := range scores {
			mean[v] += score / rounds
		}
	}
	for v, want := range plain(g) {
		if !(math.Abs(mean[v]-want) <= 0.05*want+0.1) {
			t.Errorf("node %d: mean %v, exact %v", v, mean[v], want)
		}
	}
}

func TestTooManyPathsIsAnError(t *testing.T) {
	var diamonds [][2]int32
	for v := int32(0); v < 3300; v += 3 {
		diamonds = append(diamonds, [2]int32{v, v + 1}, [2]int32{v, v + 2}, [2]int32{v + 1, v + 3}, [2]int32{v + 2, v + 3})
	}
	if _, err := Scores(t.Context(), sample.FromEdges(3301, diamonds), 0, 0); err == nil || !strings.Contains(err.Error(), "too many") {
		t.Fatalf("got %v", err)
	}
}
