package diffusion

// random is the SplitMix64 generator. Unlike those of math/rand it costs nothing to seed, so every sample has its
// own, and the result does not depend on which thread draws it.
type random uint64

// Each use of a seed has its own stream, so that a measure never sees the samples that chose the set it measures.
const (
	cascadeStream = iota + 1
	liveGraphStream
	influenceStream
	measureStream
)

// newRandom returns the generator of a stream; at derives that of one sample from it.
func newRandom(seed uint64, stream int) random { return random(seed).at(0).at(stream) }

func (r random) at(index int) random {
	r += random(index) * 0xd1342543de82ef95
	return random(r.next())
}

func (r *random) next() uint64 {
	*r += 0x9e3779b97f4a7c15
	z := uint64(*r)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// float returns a number in [0, 1).
func (r *random) float() float64 { return float64(int64(r.next()>>11)) * 0x1p-53 }

// sourcePicker draws nodes in proportion to their rates, in constant expected time.
type sourcePicker struct {
	nodes int
	// upTo holds the share of the total rate up to and including each node; it is nil where rates are equal.
	upTo []float64
	// first[i] is the first node whose upTo is above i/nodes.
	first []int32
}

func newSourcePicker(m *Model) *sourcePicker {
	n := m.graph.Nodes()
	p := &sourcePicker{nodes: n}
	if m.rates == nil {
		return p
	}
	p.upTo, p.first = make([]float64, n), make([]int32, 0, n)
	sum := 0.0
	for v, rate := range m.rates {
		sum += rate
		p.upTo[v] = sum / m.totalRate
		for float64(len(p.first))/float64(n) < p.upTo[v] {
			p.first = append(p.first, int32(v))
		}
	}
	return p
}

func (p *sourcePicker) pick(r *random) int32 {
	share := r.float()
	v := int32(min(int(share*float64(p.nodes)), p.nodes-1))
	if p.upTo != nil {
		for v = p.first[v]; p.upTo[v] <= share; {
			v++
		}
	}
	return v
}
