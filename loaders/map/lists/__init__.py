"""Lists of works from outside the library."""
