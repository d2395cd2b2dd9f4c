"""Parts and derivatives that a record states in plain words, or that a reference knows. All of it is pure."""
