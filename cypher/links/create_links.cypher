// Each row holds the link's values, then the ids of its two ends.
UNWIND $rows AS row
MATCH (a:<From> {id: row[-2]})
MATCH (b:<To> {id: row[-1]})
CREATE (a)-[:<TYPE> {<columns>}]->(b)
