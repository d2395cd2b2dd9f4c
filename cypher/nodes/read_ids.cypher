// The ids of all the nodes of one kind.
MATCH (n:<Label>)
RETURN collect(n.id)
