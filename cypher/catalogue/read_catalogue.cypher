// No row in a store that has not been set up.
MATCH (c:Catalogue {id: 'catalogue'})
RETURN c.format, c.sequence, c.epoch
