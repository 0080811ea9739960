package extract

import (
	"maps"
	"slices"
	"strings"

	"github.com/holespan/holespan/connector"
)

// JobLabel marks the nodes in which holespan keeps its jobs. They are never part of a graph.
const JobLabel = "HolespanJob"

// Spec selects a graph from the database. The zero Spec selects all of it.
type Spec struct {
	// Labels selects the nodes that have any of them, and Relationships the relationships of any of those types.
	Labels, Relationships []string
	// Where is a Cypher condition on the node n.
	Where string
	// Cypher is a query that returns the edges in place of Relationships and Where: the keys of their ends as source
	// and target, and optionally weight and probability. It needs Labels and Key. The graph has the nodes that it
	// returns.
	Cypher string
	// Params holds the parameters of Where and Cypher.
	Params map[string]any

	// Key names the property that identifies a node: a string or an integer that no other selected node has. Without
	// it a node's key is its id in Neo4j, which may pass to another node after a delete.
	Key string
	// Directed keeps the direction of each relationship.
	Directed bool
	// Weight and Probability name properties of relationships, or with Cypher its columns. Rate names one of nodes.
	Weight, Probability, Rate string
	// The defaults stand in for missing values. Where one is nil, a missing value is an error.
	DefaultWeight, DefaultProbability, DefaultRate *float64
	// Community names the property that holds a node's community, or a list of them.
	Community string
	// Name names a property to show in place of the key. Nodes may lack it.
	Name string
}

// Validate checks what can be checked without a database. Its errors are of class connector.Config.
func (s Spec) Validate() error {
	for _, name := range slices.Concat(s.Labels, s.Relationships, set(s.Key, s.Weight, s.Probability, s.Rate, s.Community, s.Name)) {
		if err := connector.CheckName(name); err != nil {
			return connector.Misconfigured("%w", err)
		}
	}
	switch {
	case slices.Contains(s.Labels, JobLabel):
		return connector.Misconfigured("the label %s is holespan's own, and never part of a graph", JobLabel)
	case s.Cypher != "" && (len(s.Labels) == 0 || s.Key == ""):
		return connector.Misconfigured("a query needs labels and a key, to find the nodes that source and target stand for")
	case s.Cypher != "" && (len(s.Relationships) > 0 || s.Where != ""):
		return connector.Misconfigured("a query cannot be combined with relationships or where: put the condition in the query")
	}
	return nil
}

// set returns the names that are not empty.
func set(names ...string) []string {
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}

// matchNodes returns a clause that binds n to each selected node. It ends in a condition, so AND may follow.
func (s Spec) matchNodes() string {
	conditions := []string{"true"}
	if len(s.Labels) == 0 {
		conditions[0] = "NOT n:" + JobLabel
	}
	if strings.TrimSpace(s.Where) != "" {
		// The line break ends a comment.
		conditions = append(conditions, "(\n"+s.Where+"\n)")
	}
	return "MATCH (n" + connector.AnyOf(s.Labels) + ") WHERE " + strings.Join(conditions, " AND ")
}

// outgoing returns the pattern of n's selected relationships r, each to a node m.
func (s Spec) outgoing() string { return "(n)-[r" + connector.AnyOf(s.Relationships) + "]->(m)" }

// params joins the user's parameters with ours, whose names all start with "holespan_".
func (s Spec) params(own connector.Params) connector.Params {
	all := connector.Params{}
	maps.Copy(all, s.Params)
	maps.Copy(all, own)
	return all
}

// property returns the expression that reads a property, or null where there is no name.
func property(variable, name string) string {
	if name == "" {
		return "null"
	}
	return variable + "." + connector.Quote(name)
}
