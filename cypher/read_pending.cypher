// The records that wait to be applied again. Ask once for all: the embedded engine's index also walks over
// every mark that was removed since it was last compacted.
MATCH (r:Record {pending: true})
RETURN collect(r.id)
