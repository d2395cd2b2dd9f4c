"""Spreadsheets of works and of items."""
