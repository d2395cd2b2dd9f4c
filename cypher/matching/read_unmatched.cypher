// The entries of the queue of blocks that loads have touched since they were last matched.
MATCH (n:Unmatched)
RETURN collect(n.id)
