"""What editors do to the catalogue, made to outlast every reload."""
