// The records that name the works with these headings.
UNWIND $values AS value
MATCH (:Work {<property>: value})<-[:NAMES]-(r)
RETURN collect(DISTINCT r.id)
