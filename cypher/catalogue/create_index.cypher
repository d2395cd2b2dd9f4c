// An index for lookups by equality.
CREATE INDEX <name> IF NOT EXISTS FOR (n:<Label>) ON (n.<property>)
