"""Why works and contributors were joined or kept apart, in GraphQL."""
