"""The routes that take and deliver files."""
