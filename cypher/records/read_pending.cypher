// The records that wait to be applied again.
UNWIND $marks AS mark
MATCH (r:Record {pending: mark})
RETURN collect([coalesce(r.arrival, []), r.id])
