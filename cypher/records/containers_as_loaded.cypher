// Each record's container, with when the record was first loaded. It reads every record, as records_of_source does.
MATCH (r:Record)-->(c:Container)
WHERE $source IS NULL OR r.source = $source
RETURN collect([coalesce(r.arrival, []), c.id])
