// Breadth first, for up to $levels levels: each source that it meets, with its derivatives as [title, id], and the
// ids of the sources at which it stopped. A pattern of variable length would make ArcadeDB list every path.
// `walk` is [the last level, all levels]. Only works with derivatives of their own enter it, which keeps it short.
UNWIND $ids AS id
MATCH (start:Work {id: id})
WHERE size([(start)<-[:DERIVED_FROM]-(one) | 1]) > 0
WITH collect(start) AS starts
WITH reduce(walk = [starts, starts], level IN range(1, $levels) |
  CASE WHEN size(walk[0]) = 0 THEN walk ELSE
    [next IN [reduce(found = [], source IN walk[0] | found + [(source)<-[:DERIVED_FROM]-(n)
        WHERE (NOT $public OR n.hidden IS NULL) AND size([(n)<-[:DERIVED_FROM]-(further) | 1]) > 0
          AND NOT n IN found AND NOT n IN walk[1] | n])]
      | [next, walk[1] + next]][0]
  END) AS walk
RETURN
  [source IN walk[1] | [source.id,
    [(source)<-[:DERIVED_FROM]-(n) WHERE NOT $public OR n.hidden IS NULL | [coalesce(n.title, ''), n.id]]]],
  [source IN walk[0] | source.id]
