// Every retired id, with its successor if it was merged.
MATCH (t:Tombstone)
RETURN collect([t.id, t.successor])
