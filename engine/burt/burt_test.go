package burt

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/holespan/holespan/engine/graph"
	"github.com/holespan/holespan/internal/sample"
)

// plain returns constraint, hierarchy, effective size, efficiency and open pairs of v from the matrix of ties.
func plain(w [][]float64, v int) [5]float64 {
	p := func(a, b int) float64 {
		if w[a][b] == 0 {
			return 0
		}
		return w[a][b] / sum(w[a])
	}
	var constraints []float64
	size, open := 0.0, 0.0
	for u := range w {
		if w[v][u] == 0 {
			continue
		}
		share := p(v, u)
		size++
		for q := range w {
			share += p(v, q) * p(q, u)
			size -= p(v, q) * w[u][q] / slices.Max(w[u])
			if q < u && w[v][q] > 0 && w[u][q] == 0 {
				open++
			}
		}
		constraints = append(constraints, share*share)
	}
	degree, hierarchy := float64(len(constraints)), 0.0
	if degree == 0 {
		return [5]float64{math.NaN(), math.NaN(), math.NaN(), math.NaN(), math.NaN()}
	}
	for _, c := range constraints {
		r := c / (sum(constraints) / degree)
		hierarchy += r * math.Log(r)
	}
	return [5]float64{sum(constraints), hierarchy / (degree * math.Log(degree)), size, size / degree, open}
}

func TestMeasuresFollowTheirDefinitions(t *testing.T) {
	measures := []func(context.Context, *graph.Graph) ([]float64, error){Constraint, Hierarchy, EffectiveSize, Efficiency, OpenPairs}
	for seed := range uint64(40) {
		n := 5 + int(seed)
		weighted := seed%2 == 0
		g := sample.Random(seed, n, n*(1+int(seed%5)), graph.Options{Directed: true, Weighted: weighted})
		w := make([][]float64, n)
		for v := range w {
			w[v] = make([]float64, n)
		}
		for v := range n {
			for arc := g.Out().Offsets[v]; arc < g.Out().Offsets[v+1]; arc++ {
				u := g.Out().Targets[arc]
				if w[v][u] += g.Out().Weight(arc); !weighted {
					w[v][u] = 1
				}
				w[u][v] = w[v][u]
			}
		}
		for i, measure := range measures {
			scores, err := measure(t.Context(), g)
			if err != nil {
				t.Fatal(err)
			}
			for v, got := range scores {
				if want := plain(w, v)[i]; math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > 1e-10 {
					t.Fatalf("seed %d, measure %d, node %d: got %v, want %v", seed, i, v, got, want)
				}
			}
		}
	}
}
