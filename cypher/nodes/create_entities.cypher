// New nodes, each from a list of values, and where the engine has put each. A null makes no property.
UNWIND $rows AS row
CREATE (n:<Label> {<columns>})
RETURN collect([n.id, elementId(n)])
