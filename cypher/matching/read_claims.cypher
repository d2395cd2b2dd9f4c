// What records and editors have said of some works or contributors.
UNWIND $ids AS id
MATCH (n:<Label> {id: id})
WHERE n.claims IS NOT NULL
RETURN collect([id, n.claims])
