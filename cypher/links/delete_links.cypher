// Each row is [from id, to id]. It starts from the owner, which has few links; the other end may have thousands.
UNWIND $rows AS row
MATCH (a:<From> {id: row[0]})-[e:<TYPE>]->(b)
WHERE b.id = row[1]
DELETE e
