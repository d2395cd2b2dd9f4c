// How many links of one type there are between works.
MATCH (:Work)-[e:<TYPE>]->()
RETURN count(e)
