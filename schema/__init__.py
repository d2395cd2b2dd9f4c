"""What a work is: frozen dataclasses and the values in them. No I/O."""
