// The ids of the nodes that the public may not see. Only they have the property, so its index is small.
MATCH (n:<Label> {hidden: true})
RETURN collect(n.id)
