// How many nodes have a label.
MATCH (n:<Label>)
RETURN count(n)
