// The first or last ids between two others. <Direction> is ASC or DESC.
MATCH (n:<Label>)
WHERE n.id > $after AND n.id < $before AND (NOT $public OR n.hidden IS NULL)
RETURN n.id
ORDER BY n.id <Direction>
LIMIT $limit
