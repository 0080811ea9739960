package main

import (
	"context"
	"log"
	"log/slog"
	"os"

	"github.com/holespan/holespan/internal/progress"
	"github.com/holespan/holespan/internal/work"
)

// showProgress shows the progress of the work done under the returned context on standard error, with slog's default
// logger printing above the bars. Call stop before printing a result; it may be called more than once.
func showProgress(ctx context.Context) (_ context.Context, stop func()) {
	// The display logs while it holds its lock, so its own logger must not write through it.
	display := progress.New(os.Stderr, slog.New(slog.NewTextHandler(os.Stderr, nil)))
	before := log.Writer()
	log.SetOutput(display)
	return work.WithReporter(ctx, display.Report), func() {
		display.Close()
		log.SetOutput(before)
	}
}
