// Package pieces works out what the removal of a node does to its component, for every node in one depth-first pass
// (Hopcroft and Tarjan's low points), and repeats that pass to pick nodes greedily.
package pieces

import (
	"context"
	"math"

	"github.com/holespan/holespan/engine/graph"
)

// Pairs returns the number of pairs among n nodes.
func Pairs(n int) int64 { return int64(n) * int64(n-1) / 2 }

// Visit says what the removal of a node cuts off from the root of a scan.
type Visit struct {
	Node int32
	// Cut is the number of nodes cut off, and Inside the number of pairs that stay connected among them.
	Cut    int32
	Inside int64
}

// Component is the result of a scan. It is valid until the next one.
type Component struct {
	// Visits lists the nodes, each after its descendants.
	Visits []Visit
	// Size counts the nodes and any ballast.
	Size int
}

// Gain returns the fall in connected pairs when the visited node is removed, its own pairs included.
func (c Component) Gain(v Visit) int64 {
	return Pairs(c.Size) - Pairs(c.Size-1-int(v.Cut)) - v.Inside
}

// Parted returns the number of pairs of other nodes that the visited node alone connects. It is positive exactly for
// cut nodes.
func (c Component) Parted(v Visit) int64 { return c.Gain(v) - int64(c.Size-1) }

// gone is the mark of a removed node: it reads as seen, and never lowers a low point.
const gone = math.MaxInt32

// Scanner scans the components of an undirected graph from which nodes are removed. It is not safe for concurrent use.
type Scanner struct {
	// Ballast is the number of further nodes that node 0 stands for.
	Ballast int32

	ties *graph.Adjacency
	// marks holds each node's time of discovery. Times up to floor belong to earlier sweeps.
	marks        []int32
	floor, clock int32
	stack        []frame
	visits       []Visit
	// onPiece, if set, hears that the last size nodes finished hang from hinge alone.
	onPiece func(hinge, size int32, finished []Visit)
}

type frame struct {
	Visit
	next      int
	low, size int32
}

// Reset points the Scanner at a graph with no node removed. The zero Scanner is ready for it.
func (s *Scanner) Reset(ties *graph.Adjacency) {
	s.ties, s.floor, s.clock, s.Ballast = ties, 0, 0, 0
	s.marks = append(s.marks[:0], make([]int32, len(ties.Offsets)-1)...)
}

// Remove takes v out of the graph.
func (s *Scanner) Remove(v int32) { s.marks[v] = gone }

// pending reports whether v is in the graph and this sweep has not reached it.
func (s *Scanner) pending(v int32) bool { return s.marks[v] <= s.floor }

// sweep makes every node that is in the graph pending again.
func (s *Scanner) sweep() {
	if int(s.clock) >= gone-len(s.marks) {
		for v, mark := range s.marks {
			if mark != gone {
				s.marks[v] = 0
			}
		}
		s.clock = 0
	}
	s.floor = s.clock
}

// scan visits the component of root, which must be pending.
func (s *Scanner) scan(ctx context.Context, root int32) (Component, error) {
	marks, floor, offsets, targets := s.marks, s.floor, s.ties.Offsets, s.ties.Targets
	s.stack, s.visits = s.stack[:0], s.visits[:0]
	top := s.enter(root)
descend:
	for {
		low := top.low
		for i, u := range targets[top.next:offsets[top.Node+1]] {
			if mark := marks[u]; mark > floor {
				low = min(low, mark)
				continue
			}
			if s.clock&0xffff == 0 && ctx.Err() != nil {
				return Component{}, ctx.Err()
			}
			top.next, top.low = top.next+i+1, low
			top = s.enter(u)
			continue descend
		}
		size := top.size
		s.visits, s.stack = append(s.visits, top.Visit), s.stack[:len(s.stack)-1]
		if len(s.stack) == 0 {
			return Component{s.visits, int(size)}, nil
		}
		top = &s.stack[len(s.stack)-1]
		top.low, top.size = min(top.low, low), top.size+size
		if low >= marks[top.Node] {
			top.Cut += size
			top.Inside += Pairs(int(size))
			if s.onPiece != nil {
				s.onPiece(top.Node, size, s.visits)
			}
		}
	}
}

// enter discovers v and returns its frame, on top of the stack.
func (s *Scanner) enter(v int32) *frame {
	s.clock++
	s.marks[v], s.stack = s.clock, append(s.stack, frame{})
	f := &s.stack[len(s.stack)-1]
	f.Node, f.next, f.low, f.size = v, s.ties.Offsets[v], s.clock, 1
	if v == 0 {
		f.size += s.Ballast
	}
	return f
}

// All scans every component.
func (s *Scanner) All(ctx context.Context, each func(Component)) error {
	s.sweep()
	for v := range int32(len(s.marks)) {
		if err := s.scanPending(ctx, v, each); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// Split removes v and scans the pieces of its component.
func (s *Scanner) Split(ctx context.Context, v int32, each func(Component)) error {
	s.Remove(v)
	s.sweep()
	for _, u := range s.ties.Neighbors(v) {
		if err := s.scanPending(ctx, u, each); err != nil {
			return err
		}
	}
	return ctx.Err()
}

func (s *Scanner) scanPending(ctx context.Context, v int32, each func(Component)) error {
	if !s.pending(v) {
		return nil
	}
	component, err := s.scan(ctx, v)
	if err == nil {
		each(component)
	}
	return err
}
