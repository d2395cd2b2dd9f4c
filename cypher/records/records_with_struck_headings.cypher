// The records that name a work or a contributor that an editor deleted. It reads every record, once, in a migration.
MATCH (r:Record)
WHERE r.struck IS NOT NULL AND any(key IN r.struck WHERE key STARTS WITH '#')
RETURN collect(r.id)
