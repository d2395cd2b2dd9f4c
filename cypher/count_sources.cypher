// Each source with the number of its records.
MATCH (r:Record)
WITH r.source AS source, count(r) AS total
RETURN collect([source, total])
