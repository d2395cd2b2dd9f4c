"""Reading names and roles from statements of responsibility."""
