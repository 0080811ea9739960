// Package connectivity picks the nodes whose removal disconnects the most pairs of nodes.
//
// A component of n nodes holds n(n-1)/2 connected pairs. A node's score is the fall of that count when the node is
// removed, its own pairs included (Goel et al., equation 5). Weights and direction play no part.
package connectivity

import (
	"context"

	"github.com/holespan/holespan/engine/graph"
	"github.com/holespan/holespan/engine/internal/pieces"
)

// PairsLeft returns the number of pairs of nodes that a path joins once the given nodes are removed.
func PairsLeft(ctx context.Context, g *graph.Graph, removed []int32) (int64, error) {
	var pairs int64
	err := scannerWithout(g, removed).All(ctx, func(c pieces.Component) { pairs += pieces.Pairs(c.Size) })
	return pairs, err
}

// CutScores returns, for each cut node, the sum of n_i (n - n_i) over the pieces that its removal leaves of its
// component of n nodes (Rezvani et al.). Every other node has 0.
func CutScores(ctx context.Context, g *graph.Graph) ([]float64, error) {
	scores := make([]float64, g.Nodes())
	err := scannerWithout(g, nil).All(ctx, func(c pieces.Component) {
		for _, visit := range c.Visits {
			// The sum counts each parted pair from both ends, and each pair with the cut node once.
			if parted := c.Parted(visit); parted > 0 {
				scores[visit.Node] = float64(2*parted + int64(c.Size-1))
			}
		}
	})
	return scores, err
}

func scannerWithout(g *graph.Graph, removed []int32) *pieces.Scanner {
	scanner := &pieces.Scanner{}
	scanner.Reset(g.Ties())
	for _, v := range removed {
		scanner.Remove(v)
	}
	return scanner
}
