// Some of our nodes with a label, so that emptying a catalogue takes no transaction of unbounded size.
MATCH (n:<Label>)
WHERE coalesce(n.id, '') =~ $id AND all(mark IN $marks WHERE mark IN keys(n))
WITH n LIMIT $limit
DETACH DELETE n
RETURN count(*)
