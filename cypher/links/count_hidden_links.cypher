// How many links of one type have a hidden work at either end.
MATCH (:Work {hidden: true})-[e:<TYPE>]-()
RETURN count(DISTINCT e)
