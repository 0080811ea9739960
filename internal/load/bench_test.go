package load_test

import (
	"slices"
	"strconv"
	"testing"

	"github.com/holespan/holespan/connector"
	"github.com/holespan/holespan/engine/graph"
	"github.com/holespan/holespan/internal/dataset"
	"github.com/holespan/holespan/internal/graphfile"
	"github.com/holespan/holespan/internal/load"
	"github.com/holespan/holespan/internal/sample"
	"github.com/holespan/holespan/internal/testneo4j"
)

// BenchmarkLoad stores com-dblp both ways, each on a new server that a smaller load has warmed.
func BenchmarkLoad(b *testing.B) {
	dblp, warmUp := dataset.Graph(b, "snap/com-dblp.tsv.gz"), dataset.Graph(b, "snap/email-Enron.txt.gz")
	for _, way := range []struct {
		name  string
		store func(*testing.B, *testneo4j.Server, *graph.Graph, string)
	}{{"holespan", storeByLoad}, {"plain", storePlainly}} {
		b.Run(way.name, func(b *testing.B) {
			server, label := testneo4j.Private(b, testneo4j.Config{FullSpeed: true, Heap: "2g"}), ""
			way.store(b, server, warmUp, "WarmUp")
			for b.Loop() {
				label = testneo4j.Name("Author")
				way.store(b, server, dblp, label)
			}
			if got := server.Int(b, "MATCH (:"+label+")-->() RETURN count(*)", nil); got != dblp.Edges() {
				b.Fatalf("stored %d relationships", got)
			}
		})
	}
}

func storeByLoad(b *testing.B, server *testneo4j.Server, g *graph.Graph, label string) {
	if _, err := load.Graph(b.Context(), server.DB(), &graphfile.Data{Graph: g}, load.Options{Label: label, Type: "WROTE_WITH"}); err != nil {
		b.Fatal(err)
	}
}

// storePlainly is the usual way: a constraint, then UNWIND in batches from one writer, finding ends by their keys.
func storePlainly(b *testing.B, server *testneo4j.Server, g *graph.Graph, label string) {
	server.Run(b, "CREATE CONSTRAINT FOR (n:"+label+") REQUIRE n.id IS UNIQUE", nil)
	keys := make([]int64, g.Nodes())
	for v := range keys {
		keys[v], _ = strconv.ParseInt(g.Key(int32(v)), 10, 64)
	}
	for batch := range slices.Chunk(keys, load.DefaultBatch) {
		server.Run(b, "UNWIND $keys AS key CREATE (:"+label+" {id: key})", connector.Params{"keys": batch})
	}
	for batch := range slices.Chunk(sample.Edges(g), load.DefaultBatch) {
		var rows [][]int64
		for _, edge := range batch {
			rows = append(rows, []int64{keys[edge[0]], keys[edge[1]]})
		}
		server.Run(b, "UNWIND $rows AS row MATCH (a:"+label+" {id: row[0]}) MATCH (b:"+label+" {id: row[1]}) CREATE (a)-[:WROTE_WITH]->(b)",
			connector.Params{"rows": rows})
	}
}
