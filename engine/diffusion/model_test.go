package diffusion

import (
	"slices"
	"strings"
	"testing"

	"github.com/holespan/holespan/engine/graph"
)

func TestArcProbabilities(t *testing.T) {
	build := func(options graph.Options, lastWeight float64) *graph.Graph {
		options.Directed = true
		b := graph.NewBuilder(options)
		x, y, z := b.Node("x"), b.Node("y"), b.Node("z")
		for _, err := range []error{b.ValuedEdge(x, y, 0.5, 0.125), b.ValuedEdge(x, z, 0.25, 0.75), b.ValuedEdge(y, z, lastWeight, 1)} {
			if err != nil {
				t.Fatal(err)
			}
		}
		g, err := b.Build(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		return g
	}
	weighted, both := graph.Options{Weighted: true}, graph.Options{Weighted: true, Probabilities: true}
	for _, c := range []struct {
		options    graph.Options
		lastWeight float64
		text       string
		want       []float64
		problem    string
	}{
		{text: "", want: []float64{1, 0.5, 0.5}},
		{text: "0.3", want: []float64{0.3, 0.3, 0.3}},
		{options: weighted, lastWeight: 7, text: "", want: []float64{1, 0.5, 0.5}},
		{options: weighted, lastWeight: 0.5, text: "weight", want: []float64{0.5, 0.25, 0.5}},
		{options: both, lastWeight: 0.5, text: "", want: []float64{0.125, 0.75, 1}},
		{options: both, lastWeight: 0.5, text: "weight", want: []float64{0.5, 0.25, 0.5}},
		{options: both, lastWeight: 0.5, text: "in-degree", want: []float64{1, 0.5, 0.5}},
		{options: weighted, lastWeight: 7, text: "weight", problem: `from "y" to "z" has weight 7`},
		{options: both, lastWeight: 7, text: "weight", problem: `from "y" to "z" has weight 7`},
		{text: "weight", problem: "without weights"},
		{text: "1.5", problem: "not a number from 0 to 1"},
		{text: "NaN", problem: "not a number from 0 to 1"},
	} {
		got, err := arcProbabilities(build(c.options, c.lastWeight), c.text)
		if c.problem != "" {
			if err == nil || !strings.Contains(err.Error(), c.problem) {
				t.Errorf("%+v: got error %v", c, err)
			}
		} else if err != nil || !slices.Equal(got, c.want) {
			t.Errorf("%+v: got %v, %v", c, got, err)
		}
	}
}
