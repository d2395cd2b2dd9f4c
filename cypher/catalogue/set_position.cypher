// The first and the last step of a restore.
MATCH (c:Catalogue {id: 'catalogue'})
SET c.format = $format, c.sequence = $sequence
