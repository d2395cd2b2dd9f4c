// Replaces all the properties of each node.
UNWIND $rows AS row
MATCH (n:<Label> {id: row.id})
SET n = row
