package community

import (
	"context"
	"slices"
)

// leastGain, as a share of a node's strength, is what a move must gain. It keeps rounding from causing endless moves.
const leastGain = 1e-9

// move takes nodes, first those of order and then the neighbours of any that moved, to the community that raises
// modularity most. Labels are below the number of nodes. It returns the number of moves.
func (l *level) move(ctx context.Context, labels, order []int32) (int, error) {
	n := l.nodes()
	totals, sizes := make([]float64, n), make([]int32, n)
	for v, label := range labels {
		totals[label] += l.strengths[v]
		sizes[label]++
	}
	var unused []int32
	for label, size := range sizes {
		if size == 0 {
			unused = append(unused, int32(label))
		}
	}
	queue, next := slices.Clone(order), []int32(nil)
	idle := make([]bool, n)
	t := newTally(n)
	moves := 0
	for ; len(queue) > 0; queue, next = next, queue[:0] {
		for i, v := range queue {
			if i%1024 == 0 && ctx.Err() != nil {
				return 0, ctx.Err()
			}
			idle[v] = true
			t.addEdges(l, v, labels)
			own, strength := labels[v], l.strengths[v]
			share := strength / l.total
			best, most := own, t.sums[own]-share*(totals[own]-strength)+leastGain*strength
			for _, label := range t.seen {
				if gain := t.sums[label] - share*totals[label]; gain > most {
					best, most = label, gain
				}
				t.sums[label] = 0
			}
			t.seen = t.seen[:0]
			if most < 0 && sizes[own] > 1 {
				best, unused = unused[len(unused)-1], unused[:len(unused)-1]
			}
			if best == own {
				continue
			}
			moves++
			labels[v] = best
			totals[own] -= strength
			totals[best] += strength
			sizes[best]++
			if sizes[own]--; sizes[own] == 0 {
				unused = append(unused, own)
			}
			for _, u := range l.neighbors(v) {
				if idle[u] && labels[u] != best {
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
			moves, err := l.move(ctx, labels, order)
			if err != nil || moves == 0 && round == 0 {
				return err
			}
			if moves == 0 {
				break
			}
		}
	}
}
