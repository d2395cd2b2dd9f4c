"""From text to the tokens that the index holds and queries ask for."""
