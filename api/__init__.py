"""How programs ask: the Starlette app, the GraphQL schema and the RDF routes."""
