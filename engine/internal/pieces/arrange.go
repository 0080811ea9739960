package pieces

import (
	"context"
	"slices"

	"github.com/holespan/holespan/engine/graph"
)

// Arrange is Reset for many scans of a large graph. The Scanner works on a copy of the linked nodes, renumbered in
// depth-first order, so that scans run through memory almost in sequence. It returns each new node's number in ties.
func (s *Scanner) Arrange(ctx context.Context, ties *graph.Adjacency) (original []int32, err error) {
	s.Reset(ties)
	original = make([]int32, 0, len(s.marks))
	position := make([]int32, len(s.marks))
	err = s.All(ctx, func(c Component) {
		if c.Size == 1 {
			return
		}
		for _, visit := range slices.Backward(c.Visits) {
			position[visit.Node], original = int32(len(original)), append(original, visit.Node)
		}
	})
	if err != nil {
		return nil, err
	}
	arranged := &graph.Adjacency{Offsets: make([]int, len(original)+1), Targets: make([]int32, 0, len(ties.Targets))}
	for at, v := range original {
		if at&0xffff == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		for _, u := range ties.Neighbors(v) {
			arranged.Targets = append(arranged.Targets, position[u])
		}
		arranged.Offsets[at+1] = len(arranged.Targets)
	}
	s.Reset(arranged)
	return original, nil
}
