"""Asking the text index."""
