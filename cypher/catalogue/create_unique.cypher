// One node per id. The constraint's index serves every lookup by id.
CREATE CONSTRAINT <name> IF NOT EXISTS FOR (n:<Label>) REQUIRE n.<property> IS UNIQUE
