// Each source with the number of its records. Those of which only the key is left are not counted.
MATCH (r:Record)
WITH r.source AS source, sum(CASE WHEN r.syntax = 'withdrawn' THEN 0 ELSE 1 END) AS total
RETURN collect([source, total])
