// Each source with the number of its records. One that was withdrawn has no content, and is not counted.
MATCH (r:Record)
WITH r.source AS source, count(r.content) AS total
RETURN collect([source, total])
