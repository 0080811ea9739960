package betweenness

import (
	"context"
	"math"

	"github.com/holespan/holespan/engine/internal/layout"
)

const unreached = math.MaxInt32

// search holds one thread's buffers.
type search struct {
	core        *layout.Layout
	sizes, sums []float64
	depths      []int32
	// values holds a node's number of shortest paths on the way out, and on the way back what each of them carries.
	values []float64
	queue  []int32
	// children lists, for the nodes of queue in turn, their neighbours one step further out, up to ends.
	children []int32
	ends     []int
}

func newSearch(core *layout.Layout, sizes []float64) *search {
	n := len(sizes)
	s := &search{
		core: core, sizes: sizes, sums: make([]float64, n), depths: make([]int32, n), values: make([]float64, n),
		queue: make([]int32, n+1), children: make([]int32, len(core.Targets)/2+1), ends: make([]int, n+1),
	}
	for v := range s.depths {
		s.depths[v] = unreached
	}
	return s
}

// from adds weight times the source's dependency on each node to sums. It returns false if ctx ended, and the search
// must then not be used again.
func (s *search) from(ctx context.Context, source int32, weight float64) bool {
	depths, values, queue, children := s.depths, s.values, s.queue, s.children
	depths[source], values[source], queue[0] = 0, 1, source
	reached, count := 1, 0
	for head := 0; head < reached; head++ {
		if head%(1<<15) == 0 && ctx.Err() != nil {
			return false
		}
		v := queue[head]
		depth, first := depths[v], count
		// Whether a neighbour lies further out is as good as random, so these loops count rather than branch.
		for _, u := range s.core.Neighbors(v) {
			children[count] = u
			count += int(uint32(depth-depths[u]) >> 31)
		}
		paths := values[v]
		for _, u := range children[first:count] {
			queue[reached] = u
			reached += int(uint32(depths[u]+1) >> 31)
			depths[u] = depth + 1
			values[u] += paths
		}
		s.ends[head+1] = count
	}
	for head := reached - 1; head > 0; head-- {
		v, carried := queue[head], 0.0
		for _, u := range children[s.ends[head]:s.ends[head+1]] {
			carried += values[u]
		}
		// A path counts for v by how far along it v lies. From its two ends that adds up to one whole path, and a
		// sampled source no longer inflates its own neighbours (Geisberger, Sanders and Schultes, 2008).
		depth := float64(depths[v])
		s.sums[v] += depth * weight * (values[v] * carried)
		values[v] = s.sizes[v]/values[v]/depth + carried
	}
	for _, v := range queue[:reached] {
		depths[v], values[v] = unreached, 0
	}
	return true
}
