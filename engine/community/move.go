package community

import (
	"context"
	"math"

	"github.com/holespan/holespan/internal/huge"
	"github.com/holespan/holespan/internal/work"
)

// leastGain, as a share of a node's strength, is what a move must gain. It keeps rounding from causing endless moves.
const leastGain = 1e-9

// mover takes single nodes to the community that raises modularity most. Labels are below the number of nodes.
type mover struct {
	*level
	labels, sizes, unused []int32
	totals                []float64
}

// alone stands for a community that does not exist yet.
const alone = -1

func (l *level) newMover(labels []int32) *mover {
	m := &mover{level: l, labels: labels, sizes: huge.Make[int32](l.nodes()), totals: huge.Make[float64](l.nodes())}
	for v, label := range labels {
		m.totals[label] += l.strengths[v]
		m.sizes[label]++
	}
	for label, size := range m.sizes {
		if size == 0 {
			m.unused = append(m.unused, int32(label))
		}
	}
	return m
}

// best returns the community in which v adds most to modularity.
func (m *mover) best(v int32, t *tally) int32 {
	own, strength := m.labels[v], m.strengths[v]
	t.addEdges(m.level, v, m.labels)
	share := strength / m.total
	best, most := own, t.sums[own]-share*(m.totals[own]-strength)+leastGain*strength
	for _, label := range t.seen {
		if gain := t.sums[label] - share*m.totals[label]; gain > most {
			best, most = label, gain
		}
		t.sums[label] = 0
	}
	t.seen = t.seen[:0]
	if most < 0 && m.sizes[own] > 1 {
		return alone
	}
	return best
}

// content is a quick test, for a level without weights, that most nodes of a good partition pass: v would gain nothing
// even if all its outside edges led to one community.
func (m *mover) content(v int32) bool {
	own, inside := m.labels[v], 0
	for _, u := range m.neighbors(v) {
		if m.labels[u] == own {
			inside++
		}
	}
	strength := m.strengths[v]
	return float64(inside)-strength/m.total*(m.totals[own]-strength) >= strength-float64(inside)
}

func (m *mover) place(v, label int32) {
	if label == alone {
		label, m.unused = m.unused[len(m.unused)-1], m.unused[:len(m.unused)-1]
	}
	own := m.labels[v]
	m.labels[v] = label
	m.totals[own] -= m.strengths[v]
	m.totals[label] += m.strengths[v]
	m.sizes[label]++
	if m.sizes[own]--; m.sizes[own] == 0 {
		m.unused = append(m.unused, own)
	}
}

// move visits the nodes in order, and in each further round the neighbours of those that moved. It returns the number
// of moves.
func (l *level) move(ctx context.Context, labels, order []int32, rounds int) (int, error) {
	m := l.newMover(labels)
	tallies := work.PerWorker(ctx, func() *tally { return newTally(l.nodes()) })
	idle := huge.Make[bool](l.nodes())
	// Once there are communities few nodes want to move, and finding those needs no turns.
	if len(m.unused) > 0 {
		err := work.For(ctx, l.nodes(), 2048, func(worker, lo, hi int) {
			for v := int32(lo); v < int32(hi); v++ {
				idle[v] = l.weights == nil && m.content(v) || m.best(v, tallies(worker)) == labels[v]
			}
		})
		if err != nil {
			return 0, err
		}
	}
	var queue, next []int32
	for _, v := range order {
		if !idle[v] {
			queue = append(queue, v)
		}
	}
	moves, t := 0, tallies(0)
	for ; len(queue) > 0 && rounds > 0; queue, next, rounds = next, queue[:0], rounds-1 {
		for i, v := range queue {
			if i%1024 == 0 && ctx.Err() != nil {
				return 0, ctx.Err()
			}
			t.lookAhead(l, queue, i)
			idle[v] = true
			best := m.best(v, t)
			if best == labels[v] {
				continue
			}
			moves++
			if m.place(v, best); rounds == 1 {
				continue
			}
			for _, u := range l.neighbors(v) {
				if idle[u] && labels[u] != labels[v] {
					idle[u] = false
					next = append(next, u)
				}
			}
		}
	}
	return moves, nil
}

// split gives each connected piece of a community a label of its own, numbered by smallest member, and returns the
// number of pieces.
func (l *level) split(ctx context.Context, labels []int32) (int, error) {
	parents := identity(l.nodes())
	root := func(v int32) int32 {
		for parents[v] != v {
			parents[v] = parents[parents[v]]
			v = parents[v]
		}
		return v
	}
	for v := range int32(l.nodes()) {
		if v%4096 == 0 && ctx.Err() != nil {
			return 0, ctx.Err()
		}
		top := v
		for _, u := range l.neighbors(v) {
			if u > v {
				break
			}
			if labels[u] == labels[v] {
				other := root(u)
				parents[max(top, other)] = min(top, other)
				top = min(top, other)
			}
		}
	}
	for v := range int32(l.nodes()) {
		labels[v] = root(v)
	}
	return compact(labels, l.nodes()), nil
}

// settle moves nodes and splits communities of the finest level until neither changes anything, so that settling
// the result again leaves it as it is.
func (l *level) settle(ctx context.Context, labels []int32) error {
	order := identity(l.nodes())
	for {
		if _, err := l.split(ctx, labels); err != nil {
			return err
		}
		for round := 0; ; round++ {
			moves, err := l.move(ctx, labels, order, math.MaxInt)
			if err != nil || moves == 0 && round == 0 {
				return err
			}
			if moves == 0 {
				break
			}
		}
	}
}
