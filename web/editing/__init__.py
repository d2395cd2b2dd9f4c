"""The editors' forms. They write through GraphQL, as any client does."""
