package pieces

import "context"

// LargestBlock returns the nodes of the largest block: a set that stays connected when any one node is removed.
func (s *Scanner) LargestBlock(ctx context.Context) ([]int32, error) {
	// open holds the positions, among the finished nodes, of those whose block is not yet complete.
	var largest, open []int32
	var listed int32
	s.onPiece = func(hinge, size int32, finished []Visit) {
		for ; int(listed) < len(finished); listed++ {
			open = append(open, listed)
		}
		start := len(open)
		for start > 0 && open[start-1] >= listed-size {
			start--
		}
		if len(open)-start >= len(largest) {
			largest = append(largest[:0], hinge)
			for _, at := range open[start:] {
				largest = append(largest, finished[at].Node)
			}
		}
		open = open[:start]
	}
	defer func() { s.onPiece = nil }()
	err := s.All(ctx, func(Component) { listed = 0 })
	return largest, err
}
