// For each work, all the works at the other end of a symmetric link, as [title, id].
UNWIND $ids AS id
MATCH (:Work {id: id})-[:<TYPE>]-(n)
WHERE (NOT $public OR n.hidden IS NULL) AND n.changed IS NOT NULL
WITH DISTINCT id, n.title AS title, n.id AS other
WITH id, collect([title, other]) AS members
RETURN collect([id, members])
