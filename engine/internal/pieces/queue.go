package pieces

import "container/heap"

// Pick is a node with its score at the time that it is picked.
type Pick struct {
	Node  int32
	Score int64
}

// Queue holds the best node of each component. As removing a node changes no other component, a greedy round pops one
// pick and offers the pieces that it leaves.
type Queue struct {
	// Score rates a node, with 0 or more.
	Score func(Component, Visit) int64
	// Allowed says whether a node may be picked.
	Allowed func(v int32, score int64) bool
	// Before breaks ties.
	Before func(a, b int32) bool

	picks []Pick
}

// Offer adds the best node of a component.
func (q *Queue) Offer(c Component) {
	best := Pick{Score: -1}
	for _, visit := range c.Visits {
		if pick := (Pick{visit.Node, q.Score(c, visit)}); q.better(pick, best) && q.Allowed(pick.Node, pick.Score) {
			best = pick
		}
	}
	if best.Score >= 0 {
		q.picks = append(q.picks, best)
		heap.Fix((*pickHeap)(q), len(q.picks)-1)
	}
}

// Pop takes out the best node of all, if there is one.
func (q *Queue) Pop() (Pick, bool) {
	if len(q.picks) == 0 {
		return Pick{}, false
	}
	return heap.Pop((*pickHeap)(q)).(Pick), true
}

func (q *Queue) better(a, b Pick) bool {
	return a.Score > b.Score || a.Score == b.Score && q.Before(a.Node, b.Node)
}

type pickHeap Queue

func (h *pickHeap) Len() int           { return len(h.picks) }
func (h *pickHeap) Less(i, j int) bool { return (*Queue)(h).better(h.picks[i], h.picks[j]) }
func (h *pickHeap) Swap(i, j int)      { h.picks[i], h.picks[j] = h.picks[j], h.picks[i] }
func (h *pickHeap) Push(pick any)      { h.picks = append(h.picks, pick.(Pick)) }

func (h *pickHeap) Pop() any {
	last := h.picks[len(h.picks)-1]
	h.picks = h.picks[:len(h.picks)-1]
	return last
}
