// The first statement of every write. Writing this node shuts out all other writers until the commit.
MATCH (c:Catalogue {id: 'catalogue'})
SET c.sequence = c.sequence + 1
RETURN c.format, c.sequence
