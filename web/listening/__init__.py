"""The player and the page turner."""
