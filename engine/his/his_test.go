package his

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/holespan/holespan/engine/community"
	"github.com/holespan/holespan/engine/graph"
	"github.com/holespan/holespan/internal/sample"
)

// fullRecursion tries every set of communities at every node until nothing rises.
func fullRecursion(g *graph.Graph, cover *community.Cover, authorities []float64, o Options) []float64 {
	n, l := g.Nodes(), cover.Count()
	importance := make([][]float64, n)
	for v := range int32(n) {
		importance[v] = make([]float64, l)
		for _, c := range cover.Of(v) {
			importance[v][c] = authorities[v]
		}
	}
	scores := make([]float64, n)
	for rising := true; rising; {
		rising = false
		for u := range int32(n) {
			offers := make([]float64, l)
			for set := uint(1); set < 1<<l; set++ {
				h := 1.0
				for c := range l {
					if set>>c&1 == 1 {
						h = min(h, importance[u][c])
					}
				}
				size := bits.OnesCount(set)
				if size < 2 {
					continue
				}
				h *= o.Beta - math.Pow(0.5, float64(size))
				scores[u] = max(scores[u], h)
				for c := range l {
					if set>>c&1 == 1 {
						offers[c] = max(offers[c], o.Alpha*importance[u][c]+h)
					}
				}
			}
			for _, v := range g.Neighbors(u) {
				for c, offer := range offers {
					rising = rising || offer > importance[v][c]+1e-14
					importance[v][c] = max(importance[v][c], offer)
				}
			}
		}
	}
	return scores
}

func randomCase(seed uint64, communities int) (*graph.Graph, *community.Cover, []float64) {
	random := rand.New(rand.NewPCG(seed, 0))
	g := sample.Random(seed, 40, 30+random.IntN(90), graph.Options{})
	cover, _ := community.FromLists(g.Nodes(), func(int32) []int {
		return random.Perm(communities)[:[]int{0, 1, 1, 1, 1, 2}[random.IntN(6)]]
	})
	authorities := make([]float64, g.Nodes())
	for v := range authorities {
		authorities[v] = math.Pow(random.Float64(), 3)
	}
	return g, cover, authorities
}

func TestScoresEqualTheFullRecursion(t *testing.T) {
	for seed := range uint64(40) {
		g, cover, authorities := randomCase(seed, 2+int(seed%6))
		options := []Options{{0.3, 0.5, 16}, {0.1, 0.9, 16}, {0.6, 0.3, 7}}[seed%3]
		got, _, err := Scores(t.Context(), g, cover, authorities, options)
		if err != nil {
			t.Fatal(err)
		}
		for v, want := range fullRecursion(g, cover, authorities, options) {
			if !(math.Abs(got[v]-want) <= 1e-12) {
				t.Fatalf("seed %d, node %d: got %v, want %v", seed, v, got[v], want)
			}
		}
	}
}

// Keeping few importances loses a share of at most 2^(1-keep) in each hop, and never adds any.
func TestFewImportancesStayClose(t *testing.T) {
	const keep, hops = 6, 4
	differs := false
	for seed := range uint64(6) {
		g, cover, authorities := randomCase(seed, 9)
		options := Options{0.3, 0.5, keep}
		got, _, err := Scores(t.Context(), g, cover, authorities, options)
		if err != nil {
			t.Fatal(err)
		}
		for v, want := range fullRecursion(g, cover, authorities, options) {
			differs = differs || got[v] < want-1e-12
			if got[v] > want+1e-12 || got[v] < want*(1-hops*math.Ldexp(1, 1-keep)) {
				t.Fatalf("seed %d, node %d: got %v, want %v", seed, v, got[v], want)
			}
		}
	}
	if !differs {
		t.Fatal("no case reached the bound on importances")
	}
}
