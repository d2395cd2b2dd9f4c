// Removes nodes with their links.
UNWIND $ids AS id
MATCH (n:<Label> {id: id})
DETACH DELETE n
