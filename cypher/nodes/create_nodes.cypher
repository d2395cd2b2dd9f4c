// New nodes, each from a list of values. A null makes no property.
UNWIND $rows AS row
CREATE (:<Label> {<columns>})
