package pipeline

import (
	"context"

	"github.com/holespan/holespan/config"
	"github.com/holespan/holespan/connector"
	"github.com/holespan/holespan/engine"
	"github.com/holespan/holespan/extract"
	"github.com/holespan/holespan/internal/work"
)

// EstimateMemory predicts the peak resident memory of a process that runs the job on a graph of the given size.
func EstimateMemory(job *config.Job, size extract.Size) config.Bytes {
	n, m := float64(size.Nodes), float64(size.Edges)
	methods := 0.0
	for _, entry := range job.Detect {
		methods = max(methods, methodBytes(job, size, entry))
	}
	return config.Bytes(50e6 + 1.6*(120*n+24*m+methods))
}

func methodBytes(job *config.Job, size extract.Size, entry config.Detect) float64 {
	method, err := engine.Lookup(entry.Method)
	if err != nil {
		return 0
	}
	options, err := method.Resolve(entry.Options)
	if err != nil {
		return 0
	}
	threads := work.Threads(work.WithThreads(context.Background(), job.Threads))
	return method.Estimate(engine.Size{Nodes: size.Nodes, Edges: size.Edges, K: entry.K, Threads: threads}, options).Bytes
}

// checkMemory refuses a job whose estimate passes its limit.
func (r *Runner) checkMemory(ctx context.Context, job *config.Job) error {
	if job.MemoryLimit <= 0 {
		return nil
	}
	size, err := extract.Measure(ctx, r.DB, Spec(job))
	if err != nil {
		return err
	}
	if need := EstimateMemory(job, size); need > job.MemoryLimit {
		return connector.Misconfigured("the job needs about %s for %d nodes and %d edges, which passes its memory_limit of %s: "+
			"raise the limit, or narrow the extract", need, size.Nodes, size.Edges, job.MemoryLimit)
	}
	return nil
}
