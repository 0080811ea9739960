package tracking

import "slices"

// smallestCore is the fewest nodes for which a core is more than an edge.
const smallestCore = 3

// core is a set of nodes that stays connected, by its own edges, when any one of them is removed. It only shrinks, so
// it need not be the largest such set.
type core struct {
	net   *network
	nodes []coreNode
	size  int
	// budget is how many more arcs repairs may look at, before a new core would be cheaper.
	budget int

	// Each search marks nodes with its own numbers, from epoch on, so that marks need no clearing.
	epoch int
	sides [2]side
	path  []int32
}

type coreNode struct {
	mark int
	// link is the node that a search came from or, for a node of the path, its position there.
	link   int32
	inside bool
}

// side is one half of a breadth-first search from both ends.
type side struct {
	queue []int32
	// head is the next node of queue to scan, and arcs counts those scanned.
	head, arcs int
}

// onPath is the mark of a node of the path, above the marks 0 and 1 of the two sides.
const onPath = 2

func newCore(net *network, nodes []int32) *core {
	c := &core{net: net, nodes: make([]coreNode, net.numbers()), size: len(nodes)}
	for _, v := range nodes {
		c.nodes[v].inside = true
	}
	return c
}

func (c *core) has(v int32) bool { return int(v) < len(c.nodes) && c.nodes[v].inside }

// repair restores the core after the edge between two of its nodes is removed, and tells evicted of each node that has
// to leave. It reports false if the core is no longer of use.
//
// Every node that now cuts the core separates a from b, so it lies on any path between them. A search from each end
// finds out how far along one such path it can get by detours. Once the two overlap, no cut node is left. If one runs
// out first, it has found the smaller side of a cut node, which leaves.
func (c *core) repair(a, b int32, evicted func(int32)) bool {
	if !c.findPath(a, b) {
		return false
	}
	c.begin(a, b)
	for at, v := range c.path {
		c.nodes[v].mark, c.nodes[v].link = c.epoch+onPath, int32(at)
	}
	// reach holds the furthest position on the path that each side can get to, and step its direction.
	reach, step := [2]int{1, len(c.path) - 2}, [2]int{1, -1}
	for reach[0] <= reach[1] && c.budget > 0 {
		s, v := c.next()
		own := &c.sides[s]
		if v < 0 {
			for _, u := range own.queue {
				c.nodes[u].inside = false
				evicted(u)
			}
			c.size -= len(own.queue)
			own.queue, own.head = append(own.queue[:0], c.path[reach[s]]), 0
			reach[s] += step[s]
			continue
		}
		for _, u := range c.net.neighbors(v) {
			if !c.has(u) {
				continue
			}
			switch node := &c.nodes[u]; node.mark - c.epoch {
			case s:
			case 1 - s:
				return c.size >= smallestCore
			case onPath:
				for ; (int(node.link)-reach[s])*step[s] > 0; reach[s] += step[s] {
					own.queue = append(own.queue, c.path[reach[s]])
				}
			default:
				node.mark, own.queue = c.epoch+s, append(own.queue, u)
			}
		}
	}
	return reach[0] > reach[1] && c.size >= smallestCore
}

// findPath sets path to one from a to b within the core, unless the budget runs out.
func (c *core) findPath(a, b int32) bool {
	c.begin(a, b)
	for c.budget > 0 {
		s, v := c.next()
		if v < 0 {
			break
		}
		for _, u := range c.net.neighbors(v) {
			if !c.has(u) {
				continue
			}
			switch node := &c.nodes[u]; node.mark - c.epoch {
			case s:
			case 1 - s:
				var meeting [2]int32
				meeting[s], meeting[1-s] = v, u
				c.path = c.trace(c.path[:0], meeting[0])
				slices.Reverse(c.path)
				c.path = c.trace(c.path, meeting[1])
				return true
			default:
				node.mark, node.link, c.sides[s].queue = c.epoch+s, v, append(c.sides[s].queue, u)
			}
		}
	}
	return false
}

// trace appends the nodes from v back to the start of its search.
func (c *core) trace(path []int32, v int32) []int32 {
	for ; v >= 0; v = c.nodes[v].link {
		path = append(path, v)
	}
	return path
}

func (c *core) begin(a, b int32) {
	c.epoch += onPath + 1
	for s, v := range [2]int32{a, b} {
		c.sides[s] = side{queue: append(c.sides[s].queue[:0], v)}
		c.nodes[v].mark, c.nodes[v].link = c.epoch+s, -1
	}
}

// next returns a side that has run out, with -1, or else takes a node from the side that will then have done less work.
func (c *core) next() (s int, v int32) {
	var arcs [2]int
	for s := range c.sides {
		own := &c.sides[s]
		if own.head == len(own.queue) {
			return s, -1
		}
		arcs[s] = own.arcs + c.net.degree(own.queue[own.head])
	}
	if arcs[1] < arcs[0] {
		s = 1
	}
	own := &c.sides[s]
	c.budget -= arcs[s] - own.arcs
	own.arcs, own.head = arcs[s], own.head+1
	return s, own.queue[own.head-1]
}
