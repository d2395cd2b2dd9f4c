// The last statement of a migration.
MATCH (c:Catalogue {id: 'catalogue'})
SET c.format = $format
