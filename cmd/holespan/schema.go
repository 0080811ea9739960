package main

import (
	"github.com/spf13/cobra"

	"github.com/holespan/holespan/config"
)

func init() { commands = append(commands, schemaCommand) }

func schemaCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "schema",
		Short: "Print the JSON Schema of the job file, for editors",
		Long: `Print the JSON Schema of the job file, for editors.

Save it beside the job file, and start that with the line

  # yaml-language-server: $schema=holespan.schema.json`,
		Example:           "  holespan schema > holespan.schema.json",
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(command *cobra.Command, _ []string) error {
			schema, err := config.Schema()
			if err == nil {
				_, err = command.OutOrStdout().Write(schema)
			}
			return err
		},
	}
}
