"""One engine-neutral file that holds a whole installation."""
