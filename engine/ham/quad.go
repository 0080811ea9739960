package ham

// quad is one row of four vectors. The sparse loops take four at a time, to share the cost of walking the graph. It
// is a struct because the compiler keeps a struct in registers, and not an array.
type quad struct{ a, b, c, d float64 }

const lanes = 4

func (x quad) plus(s float64, y quad) quad {
	return quad{x.a + s*y.a, x.b + s*y.b, x.c + s*y.c, x.d + s*y.d}
}

func (x quad) minus(y quad) quad     { return quad{x.a - y.a, x.b - y.b, x.c - y.c, x.d - y.d} }
func (x quad) times(y quad) quad     { return quad{x.a * y.a, x.b * y.b, x.c * y.c, x.d * y.d} }
func (x quad) scaled(s float64) quad { return quad{s * x.a, s * x.b, s * x.c, s * x.d} }

// over divides lane by lane, and gives 0 where y is not positive, as in a lane that is unused or already solved.
func (x quad) over(y quad) quad {
	ratio := func(x, y float64) float64 {
		if y > 0 {
			return x / y
		}
		return 0
	}
	return quad{ratio(x.a, y.a), ratio(x.b, y.b), ratio(x.c, y.c), ratio(x.d, y.d)}
}

func (x quad) largest() float64 { return max(x.a, x.b, x.c, x.d) }

// quadOf returns the first four values, padded with zeros.
func quadOf(values []float64) quad {
	if len(values) < lanes {
		var padded [lanes]float64
		copy(padded[:], values)
		return quad{padded[0], padded[1], padded[2], padded[3]}
	}
	return quad{values[0], values[1], values[2], values[3]}
}

// store writes as many lanes as fit.
func (x quad) store(values []float64) { copy(values, []float64{x.a, x.b, x.c, x.d}) }

// center subtracts each vector's mean.
func center(x []quad) {
	var mean quad
	for _, row := range x {
		mean = mean.plus(1/float64(len(x)), row)
	}
	for v := range x {
		x[v] = x[v].minus(mean)
	}
}
