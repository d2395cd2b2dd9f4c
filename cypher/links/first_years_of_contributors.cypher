// The earliest year of a container that credits each of some contributors, once for each way of being credited.
UNWIND $ids AS id
MATCH (:Contributor {id: id})<-[:CREATED_BY]-()<-[:INSTANTIATES]-()-[:HELD_IN]->(c)
RETURN id, min(c.year) AS year
UNION ALL
UNWIND $ids AS id
MATCH (:Contributor {id: id})<-[:PERFORMED_BY]-()-[:HELD_IN]->(c)
RETURN id, min(c.year) AS year
UNION ALL
UNWIND $ids AS id
MATCH (:Contributor {id: id})<-[:CONTRIBUTED_BY]-(c)
RETURN id, min(c.year) AS year
