// ArcadeDB orders by an index only if the property has a type. Neo4j needs none, and Community refuses this.
CREATE CONSTRAINT <name> IF NOT EXISTS FOR (n:<Label>) REQUIRE n.<property> IS :: STRING
