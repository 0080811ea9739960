package config

import (
	"errors"
	"io"
	"regexp"
	"sort"
	"strings"

	"go.yaml.in/yaml/v3"
)

var (
	// The library's prefix, and the name of an alias, which may be a password that starts with *.
	syntaxNoise = regexp.MustCompile(`^yaml: (line \d+: )?| '.*' referenced$`)
	keyAndValue = regexp.MustCompile(`^[\s-]*([\w.]+):(?:\s+(.*))?`)
)

// syntaxError reports text that is not YAML. It never quotes the line, which may hold a password.
func (r *reader) syntaxError(text string, err error) {
	cause := syntaxNoise.ReplaceAllString(err.Error(), "")
	// The library gives no line for some errors and the start of the enclosing block for others, so find the shortest
	// start of the file that fails in the same way.
	lines := strings.SplitAfter(text, "\n")
	at := sort.Search(len(lines)-1, func(i int) bool {
		decoder := yaml.NewDecoder(strings.NewReader(strings.Join(lines[:i+1], "")))
		for {
			if failure := decoder.Decode(new(yaml.Node)); failure != nil {
				return !errors.Is(failure, io.EOF) && failure.Error() == err.Error()
			}
		}
	})
	var key, value string
	if match := keyAndValue.FindStringSubmatch(lines[at]); match != nil {
		key, value = match[1], match[2]
	}
	r.failAt(at+1, key, "not valid YAML (%s): %s", cause, syntaxHint(lines[at], key, value, cause))
}

func syntaxHint(line, key, value, cause string) string {
	indent := line[:len(line)-len(strings.TrimLeft(line, " \t\u00a0"))]
	quoted := strings.IndexAny(value, `"'`) == 0
	switch {
	case strings.ContainsAny(indent, "\t\u00a0"):
		return "indent with plain spaces, not tabs or non-breaking spaces"
	case key == "schedule" && !quoted && strings.IndexAny(value, "*@") == 0:
		return `put the schedule in quotes, as in schedule: "*/15 * * * *"`
	case strings.Contains(cause, "escape") || strings.Contains(cause, "hexdecimal"):
		return "put text with backslashes in 'single quotes'"
	case strings.IndexAny(value, "*@`%&!|>,") == 0 || (strings.Contains(value, ": ") && strings.IndexAny(value, `"'{[`) != 0):
		return "put the value in quotes"
	default:
		return "check the indentation, and that quotes and brackets are closed"
	}
}
