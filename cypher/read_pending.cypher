// Some of the records that wait to be applied again.
MATCH (r:Record {pending: true})
WITH r LIMIT $limit
RETURN collect(r.id)
