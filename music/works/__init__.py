"""Whether two titles name one work, and which known work a title names."""
