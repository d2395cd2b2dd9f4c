// The records that may credit these contributors: on a work, an instantiation or a container.
UNWIND $values AS value
MATCH (:Contributor {<property>: value})<-[:CREATED_BY]-()<-[:NAMES]-(r)
RETURN r.id AS id
UNION
UNWIND $values AS value
MATCH (:Contributor {<property>: value})<-[:PERFORMED_BY]-()-[:HELD_IN]->()<-[:DESCRIBES]-(r)
RETURN r.id AS id
UNION
UNWIND $values AS value
MATCH (:Contributor {<property>: value})<-[:CONTRIBUTED_BY]-()<-[:DESCRIBES]-(r)
RETURN r.id AS id
