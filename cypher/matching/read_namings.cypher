// For each work, the first records that name it, with the fields that do, and how many such records there are.
UNWIND $ids AS id
MATCH (:Work {id: id})<-[e:NAMES]-(r)
WHERE NOT $public OR r.hidden IS NULL
WITH id, r, e ORDER BY r.created, r.source, r.control_number, r.id
WITH id, collect([r.kind, r.source, r.control_number, e.fields]) AS namings
RETURN collect([id, size(namings), namings[..$limit]])
