package pipeline

import (
	"testing"
)

// clubs puts the karate club's two factions in the property club.
const clubs = `MATCH (n:N@) SET n.club = CASE WHEN n.id IN range(1, 8) + range(11, 14) + [17, 18, 20, 22] THEN 'Hi' ELSE 'Officer' END`

const spanners = `MATCH (n:N@) WHERE n.p@_spanner OR n.p@_rank IS NOT NULL OR n.p@_bridges IS NOT NULL OR n:S@
	RETURN n.p@_rank, n.id, n.p@_spanner, n:S@ ORDER BY n.p@_rank`

func TestRunWritesTheKarateSpanners(t *testing.T) {
	f := karate(t)
	f.cypher(clubs)
	f.change("[{method: his, k: 3}]", "[{method: his, k: 3}, {method: constraint, k: 2, prefix: b@}]\n    communities: {property: club}")
	report := f.run()
	f.expect(spanners, "[[1 32 true true] [2 9 true true] [3 14 true true]]")
	f.expect("MATCH (n:S@) RETURN n.p@_community, n.p@_bridges ORDER BY n.p@_rank",
		"[[Officer [Officer Hi]] [Officer [Officer Hi]] [Hi [Hi Officer]]]")
	f.expect("MATCH (n:N@ {b@_spanner: true}) RETURN n.id, round(n.b@_score, 6) ORDER BY n.b@_rank", "[[1 0.155423] [34 0.156419]]")
	f.expect("MATCH (n:N@) RETURN count(n.p@_score), count(n.p@_spanner), count(n.b@_spanner), count(n.p@_community), count(n.b@_community)",
		"[[34 34 34 34 0]]")
	f.expect(jobNode+`RETURN j.version, j.status, j.complete, j.run_id, j.nodes, j.edges, j.lease_owner, j.prefixes, j.labels,
		j.started_at <= j.last_success_at <= j.finished_at`,
		"[[1 succeeded true "+report.options.RunID+" 34 78 <nil> [b@ p@] [S@] true]]")
	if again := f.run(); report.Written != 34 || again.Written != 0 {
		t.Errorf("wrote %d nodes and then %d", report.Written, again.Written)
	}
}
