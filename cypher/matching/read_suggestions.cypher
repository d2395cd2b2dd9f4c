// A page of the review queue, as [score, id], the likeliest first.
MATCH (s:Suggestion {decision: $decision})
WHERE $kind IS NULL OR s.kind = $kind
WITH coalesce(s.score, 0.0) AS score, s.id AS id
WHERE $id IS NULL OR score < $score OR (score = $score AND id > $id)
WITH score, id ORDER BY score DESC, id LIMIT $limit
RETURN collect([score, id])
