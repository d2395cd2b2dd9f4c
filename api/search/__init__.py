"""Search by words, in GraphQL."""
