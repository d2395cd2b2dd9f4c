// One more use of a file in a month.
MERGE (u:Usage {id: $id})
ON CREATE SET u.container = $container, u.media = $media, u.month = $month, u.count = 1
ON MATCH SET u.count = u.count + 1
