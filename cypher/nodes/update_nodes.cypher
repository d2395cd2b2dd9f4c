// Replaces all the properties of each node, and tells where the engine has it.
UNWIND $rows AS row
MATCH (n:<Label> {id: row.id})
SET n = row
RETURN collect([row.id, elementId(n)])
