// The blocks that loads have touched since they were last matched.
MATCH (n:Unmatched)
RETURN collect(properties(n))
