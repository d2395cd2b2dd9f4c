// Some of the records that name a work, each with the claims that it made.
MATCH (:Work {id: $id})<-[:NAMES]-(r)
WHERE NOT $public OR r.hidden IS NULL
RETURN r.id AS id, r.footprints AS footprints LIMIT $limit
