// The name of each of some contributors, and what matching needs of their works.
UNWIND $ids AS id
MATCH (p:Contributor {id: id})
RETURN collect([id, p.name, [(p)<-[:CREATED_BY]-(n) | properties(n)]])
