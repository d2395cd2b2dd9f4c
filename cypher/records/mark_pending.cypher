// Queues records to be applied again. The mark is stored, so a killed load leaves the work for the next.
// It is two characters of the id, since the embedded engine reads all of a key's entries to remove one.
UNWIND $ids AS id
MATCH (r:Record {id: id})
SET r.pending = right(id, 2)
