// All our nodes with a label. Others may bear it too.
MATCH (n:<Label>)
WHERE coalesce(n.id, '') =~ $id AND all(mark IN $marks WHERE mark IN keys(n))
RETURN properties(n)
ORDER BY n.id
