// Writing a node, even to no effect, shuts out its other writers until the commit.
MATCH (n:<Label> {id: $id})
SET n.id = $id
