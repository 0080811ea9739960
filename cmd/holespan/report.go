package main

import (
	"context"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/holespan/holespan/internal/output"
	"github.com/holespan/holespan/internal/textfile"
	"github.com/holespan/holespan/internal/web"
	"github.com/holespan/holespan/internal/web/picture"
)

func init() { commands = append(commands, reportCommand) }

func reportCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "report {FILE | --job JOB}",
		Short: "Write a page with a picture of the spanners and what they bridge",
		Long: `Write a page with a picture of the spanners and what they bridge.

The page is one HTML file that needs no network. FILE is any graph file that
detect reads. With --job, the job's graph is read from Neo4j and its methods are
run, but nothing is written back.`,
		Example: `  holespan report edges.csv -o report.html
  holespan report edges.csv --nodes people.csv --community-column department -k 20
  holespan report --job brokers -o brokers.html`,
		Args: oneFile,
	}
	path := command.Flags().StringP("output", "o", "report.html", "the `file` to write, or - for standard output")
	title := command.Flags().String("title", "", "the page's `heading` (default the name of the file or job)")
	format := addFormatFlag(command)
	method := addMethodFlags(command)
	file := addFileFlags(command)
	command.RunE = func(command *cobra.Command, args []string) error {
		if err := web.CheckReportPath(*path, append(args, file.options.Nodes)...); err != nil {
			return usageError(err)
		}
		ctx, stop := showProgress(command.Context())
		defer stop()
		p, err := filePicture(ctx, args[0], file, method)
		if err != nil {
			return err
		}
		stop()
		if *title != "" {
			p.Title = *title
		}
		if *path == "-" {
			return web.WriteReport(command.OutOrStdout(), p)
		}
		size, err := web.SaveReport(*path, p)
		if err != nil {
			return err
		}
		if *format == output.FormatJSON {
			return output.JSON(command.OutOrStdout(), map[string]any{
				"file": *path, "bytes": size, "graph": output.Graph{Nodes: p.NodeCount, Edges: p.EdgeCount},
			})
		}
		_, err = fmt.Fprintf(command.OutOrStdout(), "Wrote %s. Open it in a browser.\n", *path)
		return err
	}
	return command
}

func filePicture(ctx context.Context, path string, file *fileFlags, method *methodFlags) (*picture.Picture, error) {
	request, err := method.request(file)
	if err != nil {
		return nil, err
	}
	in, err := file.read(ctx, path)
	if err != nil {
		return nil, err
	}
	found, err := in.Detect(ctx, request)
	if err != nil {
		return nil, err
	}
	title := filepath.Base(path)
	if path == textfile.Stdin {
		title = "standard input"
	}
	return picture.Build(ctx, title, in.Subject(), found)
}
