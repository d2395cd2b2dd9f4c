"""Accounts, their secrets, and the use of files. These skip the catalogue's lock and log."""
