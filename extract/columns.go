package extract

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/holespan/holespan/connector"
)

const (
	// recordRows bounds a record. The driver's cost of receiving one grows with the square of its size.
	recordRows = 5000
	// collectRows bounds the rows that the server is asked to hold at once, to leave its heap to other users.
	collectRows = 2 << 20
	// mostParts ends the division of work that will not fit the server's memory however small it is made.
	mostParts = 1 << 12
)

var errTooManyRows = errors.New("too many rows to collect")

// asColumns returns the end of a statement that sends the expressions as parallel lists, in records of recordRows.
// It stops at $holespan_limit rows, and then sends only a record of nulls. An empty map stands for null, which
// collect would drop.
func asColumns(expressions ...string) string {
	var named, collected, sliced []string
	for i, expression := range expressions {
		if !strings.HasPrefix(expression, "id(") {
			expression = "coalesce(" + expression + ", {})"
		}
		named = append(named, fmt.Sprintf("%s AS v%d", expression, i))
		collected = append(collected, fmt.Sprintf("collect(v%d) AS c%[1]d", i))
		sliced = append(sliced, fmt.Sprintf("c%d[start..start + %d]", i, recordRows))
	}
	return fmt.Sprintf(`
		WITH %s LIMIT $holespan_limit WITH %s
		UNWIND CASE WHEN size(c0) < $holespan_limit THEN range(0, size(c0) - 1, %d) ELSE [null] END AS start
		RETURN %s`, strings.Join(named, ", "), strings.Join(collected, ", "), recordRows, strings.Join(sliced, ", "))
}

// columnsOf returns the lists of a record, or errTooManyRows for the record of nulls.
func columnsOf(record connector.Row) ([][]any, error) {
	columns := make([][]any, len(record))
	for i, list := range record {
		if list == nil {
			return nil, errTooManyRows
		}
		columns[i] = list.([]any)
	}
	return columns, nil
}

// absent reports whether a value is null, or the empty map that asColumns sends in its place.
func absent(value any) bool {
	standIn, isMap := value.(map[string]any)
	return value == nil || isMap && len(standIn) == 0
}

// inParts calls read for each remainder of ids divided by parts. A part that does not fit the server's memory is read
// as two.
func inParts(ctx context.Context, parts int, read func(ctx context.Context, part, parts int) error) error {
	var divide func(part, parts int) error
	divide = func(part, parts int) error {
		if parts >= mostParts {
			return read(ctx, part, parts)
		}
		err := read(connector.WithoutMemoryRetries(ctx), part, parts)
		if connector.ClassOf(err) != connector.Memory {
			return err
		}
		if err := divide(part, 2*parts); err != nil {
			return err
		}
		return divide(part+parts, 2*parts)
	}
	for part := range parts {
		if err := divide(part, parts); err != nil {
			return err
		}
	}
	return nil
}
