// As records_owning, among some records.
UNWIND $records AS record
MATCH (r:Record {id: record})
WHERE r.kind = 'authority' AND any(id IN r.owned WHERE id IN $ids)
RETURN r.id LIMIT $limit
