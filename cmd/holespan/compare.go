package main

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/spf13/cobra"

	"github.com/holespan/holespan/engine"
	"github.com/holespan/holespan/internal/compare"
	"github.com/holespan/holespan/internal/fileinput"
	"github.com/holespan/holespan/internal/output"
)

func init() { commands = append(commands, compareCommand) }

// comparison holds the flags of compare.
type comparison struct {
	methods []string
	options compare.Options
	file    *fileFlags
}

func compareCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "compare FILE",
		Short: "Run several methods on one graph and score each by every measure",
		Long: `Run several methods on one graph and score each by every measure.

It prints the methods by measures, the overlap between their picks, and how good
the communities are. Without --method it runs all but gnn and tracking. A method
that fails, or would pass the time limit, costs only its own row.

--set reaches every method that has the option, or one if it is written as
METHOD.name=value. A plain probability or kernel also applies to the measures.`,
		Example: `  holespan compare edges.csv
  holespan compare edges.csv --method his,constraint,betweenness -k 50 --set samples=256
  holespan compare edges.csv --method maxd,maxd:candidates=degree
  holespan compare edges.csv --nodes people.csv --community-column department --format csv`,
		Args: oneFile,
	}
	c, flags := &comparison{}, command.Flags()
	flags.StringSliceVarP(&c.methods, "method", "m", nil, "the methods' `names`, each with any options of its own as in maxd:kernel=1")
	cobra.CheckErr(command.RegisterFlagCompletionFunc("method", completeMethods))
	c.options.Settings = addSetFlag(command, "").settings
	flags.DurationVar(&c.options.Limit, "time-limit", 2*time.Minute, "the longest that one method or measure may take; 0 for no limit")
	format := addFormatFlag(command, output.FormatCSV)
	c.file = addFileFlags(command)
	command.RunE = func(command *cobra.Command, args []string) error {
		if c.options.Limit < 0 {
			return usageError(errors.New("--time-limit must not be negative"))
		}
		ctx, stop := showProgress(command.Context())
		defer stop()
		in, err := c.fromFile(ctx, args[0])
		if err != nil {
			return err
		}
		report, err := compare.Run(ctx, in, c.options)
		if err != nil {
			return err
		}
		stop()
		for _, note := range report.Notes() {
			slog.Warn(note)
		}
		return errors.Join(report.Write(command.OutOrStdout(), *format), report.Err())
	}
	return command
}

func (c *comparison) fromFile(ctx context.Context, path string) (_ *engine.Input, err error) {
	if c.options.Entries, err = compare.Select(c.methods, c.options.Settings, nil); err != nil {
		return nil, usageError(err)
	}
	in, err := c.file.read(ctx, path)
	if err != nil {
		return nil, err
	}
	c.options.K, c.options.Source = c.file.k, cmp.Or(c.file.options.Communities, fileinput.Leiden)
	if in.Communities != nil {
		c.options.Source = compare.Given
	}
	return in.Input, in.FindCommunities(ctx)
}
