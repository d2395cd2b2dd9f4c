"""How it is run: thin commands."""
