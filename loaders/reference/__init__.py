"""The library's own references: lists of people and works that help matching, and make no nodes."""
