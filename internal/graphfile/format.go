package graphfile

import "github.com/holespan/holespan/internal/textfile"

func (c *collector) readGraph(r *textfile.Reader) error { return c.readEdgeTable(r, c.Layout, "") }

func (c *collector) readNodes(r *textfile.Reader) error { return c.readNodeTable(r, c.NodesLayout, "") }
