"""The change log, and what is read from it: history, undo and snapshots."""
