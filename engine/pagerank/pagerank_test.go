package pagerank

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/holespan/holespan/engine/graph"
	"github.com/holespan/holespan/internal/sample"
)

func TestScoresSolveTheLinearSystem(t *testing.T) {
	for seed := range uint64(40) {
		n := 3 + int(seed)
		g := sample.Random(seed, n, n*(1+int(seed%5))/2, graph.Options{Directed: seed%2 == 0, Weighted: seed%4 < 2})
		system, jumps := mat.NewDense(n, n, nil), mat.NewVecDense(n, nil)
		for v := range n {
			jumps.SetVec(v, 0.15/float64(n))
			out := g.Out()
			for u := 0; u < n && out.Degree(int32(v)) == 0; u++ {
				system.Set(u, v, -0.85/float64(n))
			}
			for arc := out.Offsets[v]; arc < out.Offsets[v+1]; arc++ {
				system.Set(int(out.Targets[arc]), v, -0.85*out.Weight(arc)/out.Strength(int32(v)))
			}
			system.Set(v, v, system.At(v, v)+1)
		}
		var want mat.VecDense
		if err := want.SolveVec(system, jumps); err != nil {
			t.Fatal(err)
		}
		got, err := Scores(t.Context(), g.Out(), g.In())
		if err != nil {
			t.Fatal(err)
		}
		distance := 0.0
		for v, score := range got {
			distance += math.Abs(score - want.AtVec(v))
		}
		if !(distance < 1e-8/0.15) {
			t.Errorf("seed %d: off by %g", seed, distance)
		}
	}
}
