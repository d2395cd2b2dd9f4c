"""Harvesting an OAI-PMH repository."""
