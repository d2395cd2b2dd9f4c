// The length of the review queue.
MATCH (s:Suggestion {decision: $decision})
WHERE $kind IS NULL OR s.kind = $kind
RETURN count(s)
