// The claims on the works of some contributors, which hold the titles.
UNWIND $ids AS id
MATCH (:Contributor {id: id})<-[:CREATED_BY]-(n)
WITH DISTINCT n
RETURN collect(n.claims)
