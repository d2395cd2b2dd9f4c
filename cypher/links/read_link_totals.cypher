// How many links there are of each type, for ArcadeDB alone. It knows that, but would walk every work for a MATCH.
CALL meta.stats() YIELD value
RETURN value.relTypes
