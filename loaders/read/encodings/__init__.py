"""From bytes to text, whatever a file claims to be in."""
