// The works on a shortest way from $start to $end. It searches breadth first and lists no other paths.
MATCH (a:Work {id: $start}), (b:Work {id: $end})
MATCH path = shortestPath((a)-[:<TYPE>*]->(b))
RETURN [n IN nodes(path) | n.id]
