"""Reading authority files into the authority index."""
