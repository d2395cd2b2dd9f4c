// The records that made a claim on a node. It reads every record, so it is for when no link leads to them.
MATCH (r:Record)
WHERE r.footprints CONTAINS $id
RETURN collect(r.id)
