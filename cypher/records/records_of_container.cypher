// The records that describe a container.
MATCH (:Container {id: $id})<-[:DESCRIBES]-(r)
RETURN collect(r.id)
