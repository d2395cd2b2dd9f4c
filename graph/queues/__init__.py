"""What waits: for the matcher, for the loader, or for a person."""
