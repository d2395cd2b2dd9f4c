"""Verifying the rules on the stored graph."""
