// The records of one source. It reads every record: an index would cost each load more than it saves an unloading.
MATCH (r:Record)
WHERE r.source = $source
RETURN collect([r.kind, r.id])
