"""Matching works and contributors by evidence."""
