"""The database itself: the driver, the embedded engine, and how entities lie in it."""
