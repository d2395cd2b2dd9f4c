// Mark the catalogue as another one, whose change log does not continue the last.
MATCH (catalogue:Catalogue {id: 'catalogue'})
SET catalogue.epoch = $epoch
