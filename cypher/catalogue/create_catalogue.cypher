// The one node that holds the format version and the last sequence number.
MERGE (c:Catalogue {id: 'catalogue'})
ON CREATE SET c.format = $format, c.sequence = 0, c.epoch = $epoch
