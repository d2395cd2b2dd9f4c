"""The types that queries read."""
