// New nodes, each from a map of its properties.
UNWIND $rows AS row
CREATE (n:<Label>)
SET n = row
