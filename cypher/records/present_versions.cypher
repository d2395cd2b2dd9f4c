// The id, syntax and latest checksum of each record of one source. It reads every record, as records_of_source does.
MATCH (r:Record)
WHERE r.source = $source
RETURN collect([r.id, r.syntax, last(r.checksums)])
