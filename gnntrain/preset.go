package gnntrain

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gorgonia.org/gorgonia"

	"github.com/holespan/holespan/engine"
	"github.com/holespan/holespan/engine/graph"
	"github.com/holespan/holespan/internal/rank"
)

// preset is a choice of features and of what to learn from them.
type preset struct {
	features []feature
	// withinGraph standardises features by the graph at hand, not by the graph of training.
	withinGraph bool
	// outputs is 2 for two classes, or 1 for a regression.
	outputs int
	// wanted returns what the network should say of each node.
	wanted func(*graph.Graph, *engine.Result) []float64
	loss   func(output, wanted *gorgonia.Node) *gorgonia.Node
}

const (
	extendedPreset = "extended"
	paperPreset    = "paper"
)

var presets = map[string]*preset{
	extendedPreset: {features: extendedFeatures, withinGraph: true, outputs: 1, wanted: rootScores, loss: squaredError},
	paperPreset:    {features: paperFeatures, outputs: 2, wanted: classes, loss: crossEntropy},
}

func (p *preset) classifies() bool { return p.outputs == 2 }

// classes gives 1 to the teacher's picks and -1 to all other nodes.
func classes(g *graph.Graph, taught *engine.Result) []float64 {
	wanted := slices.Repeat([]float64{-1}, g.Nodes())
	for _, v := range taught.Spanners {
		wanted[v] = 1
	}
	return wanted
}

// rootScores returns the square root of each node's merit, standardised.
func rootScores(g *graph.Graph, taught *engine.Result) []float64 {
	wanted := merits(g, taught)
	for v, merit := range wanted {
		wanted[v] = math.Sqrt(merit)
	}
	scaleOf(wanted).apply(wanted)
	return wanted
}

// merits turns a teacher's result into values of 0 or more that are highest for its picks. They are its scores if
// they can be; its ranks, reversed, if it scores only its picks; and 1/rank if it prefers low scores.
func merits(g *graph.Graph, taught *engine.Result) []float64 {
	values, picked := make([]float64, g.Nodes()), classes(g, taught)
	var picks, others []float64
	for v, score := range taught.Scores {
		switch {
		case math.IsNaN(score) || g.Degree(int32(v)) == 0:
		case picked[v] > 0:
			picks = append(picks, score)
		default:
			others = append(others, score)
		}
	}
	switch {
	case len(picks) == 0 || len(others) == 0 || rank.Tied(stat.Mean(picks, nil), stat.Mean(others, nil)):
		for i, v := range taught.Spanners {
			values[v] = float64(len(taught.Spanners) - i)
		}
	case stat.Mean(picks, nil) > stat.Mean(others, nil):
		for v, score := range taught.Scores {
			if score > 0 {
				values[v] = score
			}
		}
	default:
		rest := slices.DeleteFunc(rank.Lowest(g, taught.Scores, g.Nodes()), func(v int32) bool { return picked[v] > 0 })
		for i, v := range slices.Concat(taught.Spanners, rest) {
			values[v] = 1 / float64(i+1)
		}
	}
	return values
}
