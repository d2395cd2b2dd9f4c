// Those of some ids that are in use.
UNWIND $ids AS id
MATCH (n:<Label> {id: id})
RETURN collect(id)
