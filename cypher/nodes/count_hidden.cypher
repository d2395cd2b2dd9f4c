// How many nodes with a label the public may not see.
MATCH (n:<Label> {hidden: true})
RETURN count(n)
