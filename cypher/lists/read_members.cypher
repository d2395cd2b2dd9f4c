// For each owner, how many nodes that link to it follow the cursor, and one page of them as [place, title, id].
// Rows are as in count_members.
UNWIND $rows AS row
MATCH (:<Label> {id: row[1]})<-[e:<TYPE>]-(n)
WHERE (row[3] OR n.partial IS NULL) AND (NOT $public OR n.hidden IS NULL) AND n.changed IS NOT NULL
WITH DISTINCT row[0] AS owner, row[2] + coalesce(e.order, 0.0) AS place, coalesce(n.title, '') AS title, n.id AS id
WHERE $id IS NULL OR place > $place OR (place = $place AND (title > $title OR (title = $title AND id > $id)))
WITH owner, place, title, id ORDER BY place, title, id
WITH owner, collect([place, title, id]) AS members
RETURN collect([owner, size(members), members[..$limit]])
