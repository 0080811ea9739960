package main

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/holespan/holespan/engine/community"
	"github.com/holespan/holespan/engine/graph"
)

type agreement = func(ours, theirs answer) (string, bool)

// sameScores holds if the scores differ, in all, by at most the given share of their sum.
func sameScores(tolerance float64) agreement {
	return func(ours, theirs answer) (string, bool) {
		if len(ours.Scores) == 0 || len(ours.Scores) != len(theirs.Scores) {
			return fmt.Sprintf("%d and %d scores", len(ours.Scores), len(theirs.Scores)), false
		}
		difference := floats.Distance(ours.Scores, theirs.Scores, 1) / floats.Sum(ours.Scores)
		return fmt.Sprintf("scores differ by %.0e", difference), difference <= tolerance
	}
}

// sharedPicks holds if the top lists have at least so many nodes in common.
func sharedPicks(least int) agreement {
	return func(ours, theirs answer) (string, bool) {
		shared := 0
		for _, v := range ours.Picks {
			if slices.Contains(theirs.Picks, v) {
				shared++
			}
		}
		return fmt.Sprintf("%d of %d picks shared", shared, len(ours.Picks)), shared >= least
	}
}

// closestPicks holds if each of the peer's picks that holespan lacks is, by a plain search of the connected graph g,
// no closer to all nodes than any of holespan's.
func closestPicks(g *graph.Graph) agreement {
	return func(ours, theirs answer) (string, bool) {
		description, same := sharedPicks(len(theirs.Picks))(ours, theirs)
		if len(ours.Picks) != len(theirs.Picks) {
			return description, false
		}
		if same {
			return description, true
		}
		var worst int
		for _, v := range ours.Picks {
			worst = max(worst, distanceSum(g, v))
		}
		for _, v := range theirs.Picks {
			if !slices.Contains(ours.Picks, v) && distanceSum(g, v) < worst {
				return description, false
			}
		}
		return description + "; its others are no closer", true
	}
}

func distanceSum(g *graph.Graph, source int32) (sum int) {
	distances, queue := slices.Repeat([]int{-1}, g.Nodes()), []int32{source}
	for distances[source] = 0; len(queue) > 0; queue = queue[1:] {
		sum += distances[queue[0]]
		for _, u := range g.Neighbors(queue[0]) {
			if distances[u] < 0 {
				distances[u], queue = distances[queue[0]]+1, append(queue, u)
			}
		}
	}
	return sum
}

// goodPartition holds if holespan's modularity reaches the floor and is within 1% of the peer's, or above it.
func goodPartition(g *graph.Graph, floor float64) agreement {
	modularity := func(labels []int64) float64 {
		if len(labels) != g.Nodes() {
			return math.NaN()
		}
		cover, _ := community.FromLabels(labels)
		return community.Modularity(g, cover)
	}
	return func(ours, theirs answer) (string, bool) {
		our, their := modularity(ours.Labels), modularity(theirs.Labels)
		return fmt.Sprintf("modularity %.3f, ours %.3f", their, our), our >= floor && our >= 0.99*their
	}
}
