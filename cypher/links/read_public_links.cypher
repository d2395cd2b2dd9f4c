// Every link of one type between two published works.
MATCH (a:Work)-[:<TYPE>]->(b)
WHERE a.hidden IS NULL AND b.hidden IS NULL AND a.changed IS NOT NULL AND b.changed IS NOT NULL
RETURN collect([a.id, b.id])
