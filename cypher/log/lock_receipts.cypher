// Of two servers that would add one receipt, the second waits here, and then finds the first's. Nothing is changed.
MATCH (c:Catalogue {id: 'catalogue'})
SET c.id = c.id
