// Each row is [id, the sequence numbers of the node's history].
UNWIND $rows AS row
MATCH (n:<Label> {id: row[0]})
SET n.revisions = row[1]
