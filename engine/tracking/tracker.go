// Package tracking keeps the picks of connectivity.Greedy current while a graph changes (after Tracking-SHS, by Goel et
// al.). After every batch the picks, their order and their scores equal those of a fresh run.
//
// Most of a social graph lies in one core that no single removal disconnects, even with the picks gone. The tracker
// keeps such a core. A change inside it needs only a local search, to see that the core still holds. Any other change
// replays the greedy rounds on a small model of the graph, and checks against a bound that no node outside the model
// could have won. Where that check fails, or the graph has no large core, the tracker starts over.
package tracking

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/holespan/holespan/engine/graph"
	"github.com/holespan/holespan/engine/internal/pieces"
)

// Op is a kind of change.
type Op int

// The kinds of change.
const (
	// AddEdge links two nodes, and adds them if they are new.
	AddEdge Op = iota + 1
	// RemoveEdge unlinks two nodes, which stay in the graph.
	RemoveEdge
	// AddNode adds a node with no edges.
	AddNode
	// RemoveNode removes a node and its edges.
	RemoveNode
)

// Change is one change to a graph, with nodes named by their keys. Edges have no direction. A change to a node leaves B
// empty.
type Change struct {
	Op   Op
	A, B string
}

// Ignored is a change that had no effect: the removal of something absent, or an edge from a node to itself.
type Ignored struct {
	// Index is the position of the change in its batch.
	Index  int
	Reason string
}

// Pick is a spanner with its score: the fall in connected pairs when it is removed after the picks before it.
type Pick struct {
	Key   string
	Score int64
}

// Tracker holds a changing graph and its top k nodes. It is not safe for concurrent use.
type Tracker struct {
	net   *network
	k     int
	picks []pieces.Pick
	named []Pick
	// stale is set while the picks may not fit the graph.
	stale bool
	// model is nil where there is none that fits the graph.
	model *model
	// After models have failed, the next rest refreshes do without one. The pause grows with each failure in a row.
	rest, pause int
	scanner     pieces.Scanner
}

// New returns a Tracker of the top k nodes of g. It shares g's memory and does not change it.
func New(ctx context.Context, g *graph.Graph, k int) (*Tracker, error) {
	return start(ctx, g, k, nil)
}

// start is New with a guess at the picks, which can only save time.
func start(ctx context.Context, g *graph.Graph, k int, guess []pieces.Pick) (*Tracker, error) {
	if k < 1 {
		return nil, fmt.Errorf("k is %d: it must be 1 or more", k)
	}
	t := &Tracker{net: newNetwork(g), k: k, picks: guess, stale: true}
	if err := t.refresh(ctx); err != nil {
		return nil, err
	}
	return t, nil
}

// Picks returns up to k spanners, the best first. The caller must not change the slice; Apply does not either.
func (t *Tracker) Picks() []Pick { return t.named }

// Nodes returns the number of nodes.
func (t *Tracker) Nodes() int { return t.net.nodes }

// Edges returns the number of edges.
func (t *Tracker) Edges() int { return t.net.edges }

// Keys returns the keys of all nodes, in the order of graph.CompareKeys.
func (t *Tracker) Keys() []string {
	keys := slices.Collect(maps.Keys(t.net.later))
	for v, dropped := range t.net.dropped {
		if !dropped {
			keys = append(keys, t.net.key(int32(v)))
		}
	}
	slices.SortFunc(keys, graph.CompareKeys)
	return keys
}

// Neighbors returns the keys of the nodes linked to the one with the given key, in no set order.
func (t *Tracker) Neighbors(key string) []string {
	var keys []string
	if v, found := t.net.find(key); found {
		for _, u := range t.net.neighbors(v) {
			keys = append(keys, t.net.key(u))
		}
	}
	return keys
}

// Apply makes the changes in order, and then brings the picks up to date. Adding what is already there does nothing.
//
// A malformed change is an error, and then nothing of the batch is applied. If ctx ends, the whole batch is applied but
// the picks stay as they were until the next Apply, which may be empty.
func (t *Tracker) Apply(ctx context.Context, batch []Change) ([]Ignored, error) {
	for i, change := range batch {
		if err := change.check(); err != nil {
			return nil, fmt.Errorf("change %d of the batch: %w", i+1, err)
		}
	}
	if t.model != nil {
		t.model.core.budget = t.net.nodes + 2*t.net.edges
	}
	var ignored []Ignored
	for i, change := range batch {
		if ctx.Err() != nil {
			t.model = nil
		}
		if reason := t.apply(change); reason != "" {
			ignored = append(ignored, Ignored{i, reason})
		}
	}
	return ignored, t.refresh(ctx)
}

func (c Change) check() error {
	switch edge := c.Op == AddEdge || c.Op == RemoveEdge; {
	case c.Op < AddEdge || c.Op > RemoveNode:
		return fmt.Errorf("%d is no kind of change", c.Op)
	case c.A == "" || edge && c.B == "":
		return fmt.Errorf("a key is empty in %q, %q", c.A, c.B)
	case !edge && c.B != "":
		return fmt.Errorf("a change to node %q has a second key, %q", c.A, c.B)
	}
	return nil
}

// apply makes one change, or says why it has no effect.
func (t *Tracker) apply(c Change) string {
	switch c.Op {
	case AddNode:
		t.net.add(c.A)
	case AddEdge:
		a, b := t.net.add(c.A), t.net.add(c.B)
		if a == b {
			return fmt.Sprintf("the edge from %q to itself is left out", c.A)
		}
		if t.net.link(a, b) {
			t.stale = t.model == nil || t.model.linked(a, b) || t.stale
		}
	case RemoveEdge:
		a, foundA := t.net.find(c.A)
		b, foundB := t.net.find(c.B)
		if !foundA || !foundB || !t.unlink(a, b) {
			return fmt.Sprintf("there is no edge between %q and %q to remove", c.A, c.B)
		}
	case RemoveNode:
		v, found := t.net.find(c.A)
		if !found {
			return fmt.Sprintf("there is no node %q to remove", c.A)
		}
		for row := t.net.neighbors(v); len(row) > 0; row = t.net.neighbors(v) {
			t.unlink(v, row[len(row)-1])
		}
		t.net.drop(v)
	}
	return ""
}

func (t *Tracker) unlink(a, b int32) bool {
	if !t.net.unlink(a, b) {
		return false
	}
	if t.model == nil {
		t.stale = true
		return true
	}
	matters, fits := t.model.unlinked(a, b)
	if !fits {
		t.model = nil
	}
	t.stale = t.stale || matters || !fits
	return true
}
