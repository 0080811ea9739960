package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// withFileOrJob makes the command take one graph file, or else --job. A job has its own settings, so beside --job only
// --config, --format and the shared flags are accepted.
func (f *jobFlags) withFileOrJob(usage string, shared ...string) *jobFlags {
	shared = append(shared, "job", "config", "format")
	f.command.Args = func(command *cobra.Command, args []string) (err error) {
		flags := command.Flags()
		switch {
		case !flags.Changed("job") && flags.Changed("config"):
			return errors.New("--config needs --job")
		case !flags.Changed("job") && len(args) == 0:
			return errors.New("expected a graph file, or --job and the name of a job")
		case !flags.Changed("job"):
			return oneFile(command, args)
		case f.name == "":
			return errors.New("--job needs the name of a job")
		case len(args) > 0:
			return errors.New("expected a graph file or --job, not both")
		}
		flags.Visit(func(flag *pflag.Flag) {
			if !slices.Contains(shared, flag.Name) && command.InheritedFlags().Lookup(flag.Name) == nil {
				err = fmt.Errorf("--%s is for a graph file: a job has its settings in the job file", flag.Name)
			}
		})
		return err
	}
	return f.withJobFlag(usage)
}
