// Forgets the requests that are too old to be repeated.
MATCH (r:RequestReceipt)
WHERE r.created < $before
DELETE r
