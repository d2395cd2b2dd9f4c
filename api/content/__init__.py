"""Search by the music itself, in GraphQL."""
