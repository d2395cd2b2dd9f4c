"""The authority index, and linking contributors to its records."""
