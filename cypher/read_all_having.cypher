// One property of every node that has it, with the name of a file. This scans the label.
MATCH (n:<Label>)
WHERE n.<property> IS NOT NULL
RETURN n.id, n.<property>, n.file_name
