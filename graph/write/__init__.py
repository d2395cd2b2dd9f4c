"""What every write goes through, whoever makes it."""
