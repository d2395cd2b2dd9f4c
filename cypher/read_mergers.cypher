// Every id that was merged away, with the id that took its place.
MATCH (t:Tombstone)
WHERE t.successor IS NOT NULL
RETURN collect([t.id, t.successor])
