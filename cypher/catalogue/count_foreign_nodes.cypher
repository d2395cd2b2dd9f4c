// How many nodes bear one of our labels and are not ours.
MATCH (n:<Label>)
WITH count(n) AS total
OPTIONAL MATCH (n:<Label>)
WHERE coalesce(n.id, '') =~ $id AND all(mark IN $marks WHERE mark IN keys(n))
WITH total, count(n) AS ours
RETURN total - ours
