package config

import (
	"fmt"
	"regexp"

	"go.yaml.in/yaml/v3"
)

var (
	wholeNumber = regexp.MustCompile(`^[-+]?[0-9]+$`)
	leadingZero = regexp.MustCompile(`^[-+]?0[0-9_]+$`)
)

func (r *reader) params(path string, node *yaml.Node) Params {
	params := Params{}
	for _, e := range r.entries(path, node) {
		params[e.key] = r.param(join(path, e.key), e.value)
	}
	return params
}

// param returns a value as the driver should send it. Dates stay text, for Cypher's date() to read.
func (r *reader) param(path string, node *yaml.Node) any {
	switch node.Kind {
	case yaml.MappingNode:
		return r.params(path, node)
	case yaml.SequenceNode:
		list := make([]any, len(node.Content))
		for i, item := range node.Content {
			list[i] = r.param(fmt.Sprintf("%s[%d]", path, i), resolved(item))
		}
		return list
	}
	tag := node.ShortTag()
	switch {
	case tag == "!!null":
		return nil
	case tag == "!!bool":
		return decodeParam[bool](r, path, node)
	case tag != "!!int" && tag != "!!float":
		text, _ := r.text(path, node)
		return text
	case leadingZero.MatchString(node.Value):
		r.fail(path, "%s is ambiguous: put it in quotes for a text, or drop the leading zero for a number", node.Value)
		return nil
	case tag == "!!int" || wholeNumber.MatchString(node.Value):
		return decodeParam[int64](r, path, node)
	default:
		return decodeParam[float64](r, path, node)
	}
}

func decodeParam[T bool | int64 | float64](r *reader, path string, node *yaml.Node) (value T) {
	if node.Decode(&value) != nil {
		r.fail(path, "%s does not fit Neo4j's %T: put it in quotes for a text", node.Value, value)
	}
	return value
}
