"""Name authority control and reconciliation."""
