// Each row holds the link's values, then the element ids of its two ends. It takes half the time of finding them
// by an index, and no longer in a large catalogue. Element ids hold only within one transaction.
UNWIND $rows AS row
MATCH (a) WHERE elementId(a) = row[-2]
MATCH (b) WHERE elementId(b) = row[-1]
CREATE (a)-[:<TYPE> {<columns>}]->(b)
