"""Reading the catalogue, in a fixed number of statements."""
