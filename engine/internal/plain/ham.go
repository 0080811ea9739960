package plain

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/holespan/holespan/engine/graph"
)

// HAM runs the algorithm of He and others with full matrices, from Q = I, on the nodes of one connected component. It
// returns the norm of each one's row of F, which has m columns, and the objective.
func HAM(g *graph.Graph, nodes []int32, m int) ([]float64, float64) {
	n, ties := len(nodes), g.Ties()
	delta, q := mat.NewDense(n, n, nil), mat.NewDiagDense(n, nil)
	for i, v := range nodes {
		delta.Set(i, i, 1)
		q.SetDiag(i, 1)
		for arc := ties.Offsets[v]; arc < ties.Offsets[v+1]; arc++ {
			delta.Set(i, slices.Index(nodes, ties.Targets[arc]), -ties.Weight(arc)/ties.Strength(v))
		}
	}
	norms := make([]float64, n)
	for range 2000 {
		var r, vectors, p mat.Dense
		var decomposition mat.EigenSym
		r.Product(delta.T(), q, delta)
		decomposition.Factorize(mat.NewSymDense(n, r.RawMatrix().Data), true)
		decomposition.VectorsTo(&vectors)
		f := vectors.Slice(0, n, 0, m).(*mat.Dense)
		p.Mul(delta, f)
		objective, change := 0.0, 0.0
		for i := range n {
			disharmony, norm := mat.Norm(p.RowView(i), 2), mat.Norm(f.RowView(i), 2)
			q.SetDiag(i, 1/(2*math.Sqrt(disharmony*disharmony+1e-4)))
			objective, change, norms[i] = objective+disharmony, max(change, math.Abs(norm-norms[i])), norm
		}
		if change < 1e-9 {
			return norms, objective
		}
	}
	panic("plain: HAM did not converge")
}
