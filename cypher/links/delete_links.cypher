// Each row is [from id, to id]. It starts from the owner, which has few links; the other end may have thousands.
// All are found first. ArcadeDB would delete a hundred rows in the middle of an owner's list, and then warn of "ghost
// edges" in the rest of it.
UNWIND $rows AS row
MATCH (a:<From> {id: row[0]})-[e:<TYPE>]->(b)
WHERE b.id = row[1]
WITH collect(DISTINCT e) AS found
UNWIND found AS link
DELETE link
