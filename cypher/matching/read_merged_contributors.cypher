// The contributors that an editor has merged others into.
MATCH (p:Contributor)
WHERE p.merged_names IS NOT NULL
RETURN collect(p.id)
