// As read_members, for contributors' works by their standing: those that stand alone, then
// those derived from others, then parts.
UNWIND $rows AS row
MATCH (:Contributor {id: row[1]})<-[:CREATED_BY]-(n)
WHERE (NOT $public OR n.hidden IS NULL) AND n.changed IS NOT NULL
WITH DISTINCT row[0] AS owner, n
WITH owner, n.title AS title, n.id AS id,
     CASE WHEN size([(n)-[:PART_OF]->(whole) | 1]) > 0 THEN 2.0
          WHEN size([(n)-[:DERIVED_FROM]->(source) | 1]) > 0 THEN 1.0
          ELSE 0.0 END AS place
WHERE $id IS NULL OR place > $place OR (place = $place AND (title > $title OR (title = $title AND id > $id)))
WITH owner, place, title, id ORDER BY place, title, id
WITH owner, collect([place, title, id]) AS members
RETURN collect([owner, size(members), members[..$limit]])
