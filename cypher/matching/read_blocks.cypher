// One kind of block, from some entries of the queue. The queue is short and has no index.
MATCH (n:Unmatched)
WHERE n.id IN $ids
UNWIND n.<property> AS block
RETURN collect(DISTINCT block)
