// Empties a label a batch at a time, so that no transaction grows with the catalogue.
MATCH (n:<Label>)
WITH n LIMIT $limit
DETACH DELETE n
RETURN count(*)
