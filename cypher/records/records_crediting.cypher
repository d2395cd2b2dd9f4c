// The records of the works, instantiations and containers that credit these contributors.
UNWIND $ids AS id
MATCH (:Contributor {id: id})<-[:CREATED_BY]-()<-[:NAMES]-(r)
RETURN r.id AS record
UNION
UNWIND $ids AS id
MATCH (:Contributor {id: id})<-[:PERFORMED_BY]-()-[:HELD_IN]->()<-[:DESCRIBES]-(r)
RETURN r.id AS record
UNION
UNWIND $ids AS id
MATCH (:Contributor {id: id})<-[:CONTRIBUTED_BY]-()<-[:DESCRIBES]-(r)
RETURN r.id AS record
