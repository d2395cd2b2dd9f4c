"""Cataloguers' edits, history and review, in GraphQL."""
