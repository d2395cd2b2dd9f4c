// Each row holds the id of a record, and its `struck_names` in JSON.
UNWIND $rows AS row
MATCH (r:Record {id: row[0]})
SET r.struck_names = row[1]
