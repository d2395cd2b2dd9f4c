"""The OAI-PMH 2.0 repository: one item for each container."""
