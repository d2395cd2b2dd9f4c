// One property of those of some nodes that have it, with the name of a file.
UNWIND $ids AS id
MATCH (n:<Label> {id: id})
WHERE n.<property> IS NOT NULL
RETURN collect([n.id, n.<property>, n.file_name])
