"""The GraphQL schema, and how a request to it is run."""
