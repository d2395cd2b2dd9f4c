// Some of the records that may credit a contributor, each with the claims that it made.
MATCH (:Contributor {id: $id})<-[:CREATED_BY]-()<-[:NAMES]-(r)
WHERE NOT $public OR r.hidden IS NULL
RETURN r.id AS id, r.footprints AS footprints LIMIT $limit
UNION ALL
MATCH (:Contributor {id: $id})<-[:PERFORMED_BY]-()-[:HELD_IN]->()<-[:DESCRIBES]-(r)
WHERE NOT $public OR r.hidden IS NULL
RETURN r.id AS id, r.footprints AS footprints LIMIT $limit
UNION ALL
MATCH (:Contributor {id: $id})<-[:CONTRIBUTED_BY]-()<-[:DESCRIBES]-(r)
WHERE NOT $public OR r.hidden IS NULL
RETURN r.id AS id, r.footprints AS footprints LIMIT $limit
