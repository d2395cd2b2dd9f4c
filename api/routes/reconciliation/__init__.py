"""The Reconciliation API, through which other collections match against this one."""
