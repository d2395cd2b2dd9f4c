// Queues records to be applied again. The mark is stored, so a killed load leaves the work for the next.
UNWIND $ids AS id
MATCH (r:Record {id: id})
SET r.pending = true
