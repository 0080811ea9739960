package main

import (
	"context"
	"fmt"
	"runtime/debug"

	"github.com/spf13/cobra"
)

// version is set by the linker in release builds.
var version string

// commands holds a constructor from each command's file.
var commands []func() *cobra.Command

func executeRoot(ctx context.Context) error {
	root := &cobra.Command{
		Use:           "holespan",
		Short:         "Find the nodes that bridge otherwise separate communities, in Neo4j or in a graph file",
		Version:       buildVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	started := false
	for _, create := range commands {
		command := create()
		run := command.RunE
		command.RunE = func(command *cobra.Command, args []string) error {
			started = true
			return run(command, args)
		}
		root.AddCommand(command)
	}
	command, err := root.ExecuteContextC(ctx)
	if err != nil && !started {
		return usageError(fmt.Errorf("%w\nSee '%s --help'", err, command.CommandPath()))
	}
	return err
}

func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "(devel)" && info.Main.Version != "" {
		return info.Main.Version
	}
	return "devel"
}
