package tracking_test

import (
	"context"
	"fmt"
	"log"

	"github.com/holespan/holespan/engine/graph"
	"github.com/holespan/holespan/engine/tracking"
)

func Example() {
	ctx := context.Background()
	b := graph.NewBuilder(graph.Options{})
	for _, edge := range [][2]string{{"Ann", "Bo"}, {"Bo", "Cy"}, {"Cy", "Di"}, {"Di", "Ed"}} {
		b.Edge(b.Node(edge[0]), b.Node(edge[1]))
	}
	g, err := b.Build(ctx)
	if err != nil {
		log.Fatal(err)
	}
	tracker, err := tracking.New(ctx, g, 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(tracker.Picks())

	ignored, err := tracker.Apply(ctx, []tracking.Change{
		{Op: tracking.AddEdge, A: "Bo", B: "Di"},
		{Op: tracking.AddEdge, A: "Di", B: "Flo"},
		{Op: tracking.RemoveEdge, A: "Ann", B: "Ed"},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(tracker.Picks())
	fmt.Println(ignored[0].Reason)
	// Output:
	// [{Cy 8}]
	// [{Di 12}]
	// there is no edge between "Ann" and "Ed" to remove
}
