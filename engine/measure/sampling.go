package measure

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"
)

// samplingSteps is the work, in nodes and arcs looked at, that a sampled measure spends where samples are cheap.
const samplingSteps = 3e8

// The random streams. They lie far from the small numbers that methods use, and each has room for one a node.
const (
	sourceStream uint64 = (0x6d656173 + iota) << 32
	pilotStream
	spreadStream
)

func newRandom(seed, stream uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, stream)) }

// margin returns half the width of the 95% confidence interval of an estimate with the given variance.
func margin(variance float64, degreesOfFreedom int) float64 {
	return distuv.StudentsT{Sigma: 1, Nu: float64(degreesOfFreedom)}.Quantile(0.975) * math.Sqrt(max(variance, 0))
}
