"""Signing in, and the administrator's page."""
