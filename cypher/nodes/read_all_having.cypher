// One property of the nodes that have it and follow an id, in order of id, with the name of a file.
MATCH (n:<Label>)
WHERE n.id > $after AND n.<property> IS NOT NULL
RETURN n.id, n.<property>, n.file_name
ORDER BY n.id
LIMIT $limit
