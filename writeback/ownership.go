package writeback

import (
	"context"
	"maps"
	"slices"

	"github.com/holespan/holespan/connector"
	"github.com/holespan/holespan/extract"
)

// CheckNames fails if another job owns one of the job's prefixes or its label. Survey checks again as it claims them;
// this spares a run that is bound to fail its extract.
func (w *Writer) CheckNames(ctx context.Context) error { return w.db.Read(ctx, w.checkRivals) }

func (w *Writer) checkRivals(tx *connector.Tx) error {
	records, err := readRecords(tx)
	if err != nil {
		return err
	}
	wanted := w.job.names()
	for _, rival := range slices.Sorted(maps.Keys(records)) {
		if rival == w.job.Name {
			continue
		}
		// What is left after taking away all that the rival lacks is what both have.
		shared := wanted.minus(wanted.minus(records[rival].owned))
		const refusal = "the %s %q belongs to the job %q: choose another, or free it with: holespan clean %[3]s"
		if len(shared.prefixes) > 0 {
			return connector.Misconfigured(refusal, "prefix", shared.prefixes[0], rival)
		}
		if len(shared.labels) > 0 {
			return connector.Misconfigured(refusal, "label", shared.labels[0], rival)
		}
	}
	return nil
}

// CheckUnused refuses to take over a property or label that is the user's own, since the job would overwrite it and
// remove it from other nodes. The job's own values are known by the flag that always comes with them, so a job whose
// node was deleted can carry on.
func (w *Writer) CheckUnused(ctx context.Context) error {
	all := w.job.names().plus(w.record.owned)
	added := all.minus(w.record.owned)
	flags := all.ending(flagSuffix)
	raised := func(flag string) string { return property(flag) + " = true" }
	check := func(kind, name, condition string) error {
		rows, err := w.db.Query(ctx, "MATCH (n) WHERE "+condition+" AND "+isUsers+" RETURN id(n) LIMIT 1", nil)
		if err != nil || len(rows) == 0 {
			return err
		}
		return connector.Misconfigured("the %s %q is in use, and not by this job, which would overwrite or remove it on every node: "+
			"choose another name, or take it over with --force. See it with: MATCH (n) WHERE id(n) = %d RETURN n", kind, name, rows[0][0])
	}
	for _, label := range added.labels {
		if err := check("label", label, hasLabel(label)+" AND NOT "+anyOf(each(flags, raised))); err != nil {
			return err
		}
	}
	for _, name := range added.properties {
		condition := isSet(name) + " AND NOT " + anyOf(each(flags, isSet))
		if slices.Contains(flags, name) {
			condition = "NOT " + property(name) + " IN [true, false] AND " + isSet(name)
		}
		if err := check("property", name, condition); err != nil {
			return err
		}
	}
	return nil
}

// claim adds the job's names to those that its node records, before any is written, so that none is ever left
// without an owner. Of two jobs that claim a name at once, one is refused: each locks all job nodes before it looks.
func (w *Writer) claim(ctx context.Context) error {
	all := w.job.names().plus(w.record.owned)
	added := all.minus(w.record.owned)
	if w.lease == nil || len(added.prefixes)+len(added.properties)+len(added.labels) == 0 {
		return nil
	}
	err := w.lease.transact(ctx, 0, func(tx *connector.Tx) error {
		if _, err := tx.Query("MATCH (j:"+extract.JobLabel+") WITH j ORDER BY j.name"+lockJob+"RETURN count(j)", nil); err != nil {
			return err
		}
		return w.checkRivals(tx)
	}, "SET j += $values", connector.Params{"values": all.stored()})
	if err == nil {
		w.record.owned = all
	}
	return err
}
