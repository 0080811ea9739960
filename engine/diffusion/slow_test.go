package diffusion

import (
	"math/rand/v2"
	"testing"

	"github.com/holespan/holespan/engine/graph"
	"github.com/holespan/holespan/internal/sample"
)

// reached counts the nodes that the sources reach over the live arcs, themselves included, avoiding one node.
func reached(out *graph.Adjacency, live func(arc int) bool, avoid int32, sources ...int32) int {
	seen := make([]bool, len(out.Offsets)-1)
	queue := append([]int32(nil), sources...)
	for _, s := range sources {
		seen[s] = true
	}
	for head := 0; head < len(queue); head++ {
		for i := out.Offsets[queue[head]]; i < out.Offsets[queue[head]+1]; i++ {
			if t := out.Targets[i]; live(i) && t != avoid && !seen[t] {
				seen[t], queue = true, append(queue, t)
			}
		}
	}
	return len(queue)
}

// slowBlocked is H for one set of live arcs, from the definition: take each node out and search again.
func slowBlocked(m *Model, live func(arc int) bool) []float64 {
	out, n := m.graph.Out(), int32(m.graph.Nodes())
	blocked := make([]float64, n)
	for s := range n {
		all := reached(out, live, -1, s)
		for u := range n {
			if u != s {
				blocked[u] += m.rate(s) * float64(max(0, all-reached(out, live, u, s)-1))
			}
		}
	}
	return blocked
}

// eachWorld visits every set of live arcs with its probability.
func eachWorld(m *Model, visit func(live func(arc int) bool, chance float64)) {
	for world := range 1 << len(m.arcs.Targets) {
		live := func(arc int) bool { return world>>arc&1 == 1 }
		chance := 1.0
		for arc, p := range m.arcs.probabilities {
			if !live(arc) {
				p = 1 - p
			}
			chance *= p
		}
		visit(live, chance)
	}
}

func exactBlocked(m *Model) []float64 {
	exact := make([]float64, m.graph.Nodes())
	eachWorld(m, func(live func(int) bool, chance float64) {
		for v, blocked := range slowBlocked(m, live) {
			exact[v] += chance * blocked
		}
	})
	return exact
}

func allLive(int) bool { return true }

func randomRates(seed uint64, n int) []float64 {
	r := rand.New(rand.NewPCG(seed, 9))
	rates := make([]float64, n)
	for v := range rates {
		rates[v] = r.Float64()
	}
	return rates
}

func mustModel(tb testing.TB, g *graph.Graph, probability string, rates []float64) *Model {
	tb.Helper()
	m, err := NewModel(g, probability, rates)
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

// tinyModel has at most 10 arcs, so that every world can be listed. One node has a rate of 0.
func tinyModel(tb testing.TB, seed uint64) *Model {
	rates := randomRates(seed, 6)
	rates[seed%6] = 0
	return mustModel(tb, sample.Random(seed, 6, 10, graph.Options{Directed: true, Probabilities: true}), "", rates)
}

func sumOver(values []float64, nodes []int32) float64 {
	sum := 0.0
	for _, v := range nodes {
		sum += values[v]
	}
	return sum
}
