// The authority records that made these references. No index serves it, so it is for one heading at a time.
MATCH (r:Record)
WHERE r.kind = 'authority' AND any(id IN r.owned WHERE id IN $ids)
RETURN r.id LIMIT $limit
