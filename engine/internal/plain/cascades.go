package plain

import "github.com/holespan/holespan/engine/graph"

// Reached counts the nodes that the sources reach over the live arcs, themselves included, avoiding one node.
func Reached(out *graph.Adjacency, live func(arc int) bool, avoid int32, sources ...int32) int {
	seen := make([]bool, len(out.Offsets)-1)
	var queue []int32
	reach := func(v int32) {
		if v != avoid && !seen[v] {
			seen[v], queue = true, append(queue, v)
		}
	}
	for _, s := range sources {
		reach(s)
	}
	for head := 0; head < len(queue); head++ {
		for i := out.Offsets[queue[head]]; i < out.Offsets[queue[head]+1]; i++ {
			if live(i) {
				reach(out.Targets[i])
			}
		}
	}
	return len(queue)
}

// BlockedIn returns the propagations that each node blocks over the live arcs: it takes the node out and searches
// again from every source.
func BlockedIn(out *graph.Adjacency, live func(arc int) bool, rates []float64) []float64 {
	blocked := make([]float64, len(rates))
	for s, rate := range rates {
		all := Reached(out, live, -1, int32(s))
		for u := range blocked {
			if u != s {
				blocked[u] += rate * float64(max(0, all-Reached(out, live, int32(u), int32(s))-1))
			}
		}
	}
	return blocked
}

// eachWorld visits every set of live arcs that can come about, with its probability.
func eachWorld(probabilities []float64, visit func(live func(arc int) bool, chance float64)) {
	for world := range 1 << len(probabilities) {
		live := func(arc int) bool { return world>>arc&1 == 1 }
		chance := 1.0
		for arc, p := range probabilities {
			if !live(arc) {
				p = 1 - p
			}
			chance *= p
		}
		if chance > 0 {
			visit(live, chance)
		}
	}
}

// Blocked returns the exact expectation of BlockedIn, in time exponential in the number of arcs.
func Blocked(out *graph.Adjacency, probabilities, rates []float64) []float64 {
	exact := make([]float64, len(rates))
	eachWorld(probabilities, func(live func(int) bool, chance float64) {
		for v, blocked := range BlockedIn(out, live, rates) {
			exact[v] += chance * blocked
		}
	})
	return exact
}

// Influence returns the expected number of nodes that the seeds reach, in time exponential in the number of arcs.
func Influence(out *graph.Adjacency, probabilities []float64, seeds ...int32) float64 {
	sum := 0.0
	eachWorld(probabilities, func(live func(int) bool, chance float64) {
		sum += chance * float64(Reached(out, live, -1, seeds...))
	})
	return sum
}
